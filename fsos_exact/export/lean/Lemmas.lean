namespace Fsos
variable {R : Type} [Lean.Grind.Field R] [LE R]

open Classical in
noncomputable def abs (a : R) : R := if 0 ≤ a then a else -a

open Classical in
noncomputable def max (a b : R) : R := if a ≤ b then b else a

open Classical in
noncomputable def min (a b : R) : R := if a ≤ b then a else b

end Fsos

namespace Fsos.Proof
open Lean.Grind
variable {R : Type} [Field R] {a b c v w : R} {P : Prop}

theorem gap_zero (h : a = b) : a - b = 0 := AddCommGroup.sub_eq_zero_iff.mpr h

theorem eq_of_gap (h : a - b = 0) : a = b := AddCommGroup.sub_eq_zero_iff.mp h

theorem is_zero (e : a = b) (h : b = 0) : a = 0 := e ▸ h

theorem is_nonneg [LE R] (e : a = b) (h : 0 ≤ b) : 0 ≤ a := e ▸ h

theorem is_pos [LT R] (e : a = b) (h : 0 < b) : 0 < a := e ▸ h

theorem plus_zero (g : a = 0) (h : b = 0) : a + b = 0 := by rw [g, h, Semiring.add_zero]

theorem multiple (h : b = 0) : a * b = 0 := by rw [h, Semiring.mul_zero]

theorem two_values (h : a = b ∨ a = c) : (a - b) * (a - c) = 0 := by grind only

theorem two_signs (a b : R) (h : (a - b) * (a + b) = 0) (p : a - b = 0 → P) (q : a + b = 0 → P) :
    P := (Field.of_mul_eq_zero h).elim p q

theorem quotient (h : w * b - 1 = 0) : a / b = a * w := by
  rw [Field.div_eq_mul_inv, Field.eq_inv_of_mul_eq_one (eq_of_gap h)]

def Whole (a : R) : Prop := ∃ m n : Nat, a = OfNat.ofNat m - OfNat.ofNat n

theorem whole_number (n : Nat) : Whole (OfNat.ofNat n : R) := ⟨n, 0, by grind only⟩

theorem whole_neg : Whole a → Whole (-a)
  | ⟨m, n, g⟩ => ⟨n, m, by rw [g, AddCommGroup.neg_sub]⟩

theorem whole_add : Whole a → Whole b → Whole (a + b)
  | ⟨m, n, g⟩, ⟨p, q, h⟩ => ⟨m + p, n + q, by
    rw [Semiring.ofNat_add m p, Semiring.ofNat_add n q]; grind only⟩

theorem whole_times (g : Whole a) (h : b = 0 ∨ b = 1) : Whole (a * b) := by
  rcases h with rfl | rfl
  · rw [Semiring.mul_zero]; exact whole_number 0
  · rwa [Semiring.mul_one]

variable [LE R] [LT R] [Std.LawfulOrderLT R] [Std.IsLinearOrder R] [OrderedRing R]

omit [Std.LawfulOrderLT R] in
theorem gap_nonneg (h : a ≤ b) : 0 ≤ b - a := OrderedAdd.sub_nonneg_iff.mpr h

theorem gap_pos (h : a < b) : 0 < b - a := OrderedAdd.sub_pos_iff.mpr h

theorem square_pos (h : a ≠ 0) : 0 < a ^ 2 := OrderedRing.sq_pos h

theorem gap_square (h : a ≠ b) : 0 < (a - b) ^ 2 :=
  OrderedRing.sq_pos (mt AddCommGroup.sub_eq_zero_iff.mp h)

omit [Std.LawfulOrderLT R] in
theorem le_of_gap (h : 0 ≤ b - a) : a ≤ b := OrderedAdd.sub_nonneg_iff.mp h

theorem lt_of_gap (h : 0 < b - a) : a < b := OrderedAdd.sub_pos_iff.mp h

omit [Std.IsLinearOrder R] [OrderedRing R] in
theorem ne_of_square (h : 0 < a ^ 2) : a ≠ 0 := fun e => by
  rw [e, Semiring.pow_two, Semiring.mul_zero] at h; exact Std.lt_irrefl h

omit [Std.IsLinearOrder R] [OrderedRing R] in
theorem ne_of_gap (h : 0 < (a - b) ^ 2) : a ≠ b := mt gap_zero (ne_of_square h)

theorem contradicts (g : a ≤ b) (h : b < a) : P := by grind only

omit [Std.IsLinearOrder R] [OrderedRing R] in
theorem impossible (h : (0 : R) < 0) : P := absurd h Std.lt_irrefl

theorem squeezed (g : b ≤ a) (h : a ≤ b) : a - b = 0 := by grind only

theorem number (n : Nat) (h : 0 < n := by decide) : (0 : R) < OfNat.ofNat n :=
  Semiring.ofNat_eq_natCast (α := R) n ▸ OrderedRing.pos_natCast_of_pos n h

theorem square : 0 ≤ a ^ 2 := OrderedRing.sq_nonneg

omit [LT R] [Std.LawfulOrderLT R] [OrderedRing R] in
theorem vanishes (h : a = 0) : 0 ≤ a := Std.le_of_eq h.symm

omit [Std.IsLinearOrder R] [OrderedRing R] in
theorem weak (h : 0 < a) : 0 ≤ a := Std.le_of_lt h

omit [Std.LawfulOrderLT R] in
theorem plus (g : 0 ≤ a) (h : 0 ≤ b) : 0 ≤ a + b :=
  Semiring.add_zero (0 : R) ▸ OrderedAdd.add_le_add g h

theorem plus_pos (g : 0 < a) (h : 0 ≤ b) : 0 < a + b :=
  Preorder.lt_of_lt_of_le ((Semiring.add_zero a).symm ▸ g) (OrderedAdd.add_le_right a h)

theorem times (g : 0 ≤ a) (h : 0 ≤ b) : 0 ≤ a * b := OrderedRing.mul_nonneg g h

omit [Std.LawfulOrderLT R] in
theorem times_pos (g : 0 < a) (h : 0 < b) : 0 < a * b := OrderedRing.mul_pos g h

theorem cancel_zero (g : 0 < a) (h : a * b = 0) : b = 0 :=
  (Field.of_mul_eq_zero h).resolve_left (by grind only)

theorem cancel_nonneg (g : 0 < a) (h : 0 ≤ a * b) : 0 ≤ b :=
  (Field.IsOrdered.mul_le_mul_iff_of_pos_left g).mp (by rwa [Semiring.mul_zero])

theorem cancel_pos (g : 0 < a) (h : 0 < a * b) : 0 < b :=
  (Field.IsOrdered.mul_lt_mul_iff_of_pos_left g).mp (by rwa [Semiring.mul_zero])

theorem bit_of_sign (h : a = -1 ∨ a = 1) : (1 - a) / 2 = 0 ∨ (1 - a) / 2 = 1 := by grind only

theorem rounded : Whole a → 0 < a + 1 → 0 ≤ a
  | ⟨m, n, g⟩, h => by
    have mono {i j : Nat} (le : i ≤ j) : (OfNat.ofNat i : R) ≤ OfNat.ofNat j := by
      rw [Semiring.ofNat_eq_natCast i, Semiring.ofNat_eq_natCast j]
      exact OrderedRing.natCast_le_natCast_of_le i j le
    have gap {x y : R} (far : x + 1 ≤ y) : ¬ 0 < x - y + 1 := by clear g h mono; grind only
    subst g
    by_cases low : n ≤ m
    · exact gap_nonneg (mono low)
    · exact absurd h (gap (Semiring.ofNat_add (α := R) m 1 ▸ mono (by omega)))

theorem two_cases (a : R) (p : 0 ≤ a → P) (q : 0 < -a → P) : P :=
  (Classical.em _).elim p fun h => q (OrderedAdd.neg_pos_iff.mpr (LinearOrder.lt_of_not_le h))

theorem three_cases (a : R) (p : 0 < a → P) (q : 0 < -a → P) (r : a = 0 → P) : P :=
  two_cases a (fun h => (PartialOrder.le_iff_lt_or_eq.mp h).elim p (r ∘ Eq.symm)) q

omit [Std.IsLinearOrder R] [OrderedRing R] in
theorem inverse (e : w = 1 / a) (h : 0 < a ^ 2) : w * a - 1 = 0 := gap_zero <| by
  rw [e, Field.div_eq_mul_inv, Semiring.one_mul, Field.inv_mul_cancel (ne_of_square h)]

theorem same_root (g : w ^ 2 - a = 0) (h : v ^ 2 - a = 0) (p : 0 ≤ w) (q : 0 ≤ v) : w - v = 0 := by
  have := Field.of_mul_eq_zero (a := w - v) (b := w + v) (by clear p q; grind only)
  clear g h; grind only

theorem root {sqrt : R → R} (s : ∀ a, 0 ≤ a → 0 ≤ sqrt a ∧ sqrt a ^ 2 = a) (e : w = sqrt a)
    (h : 0 ≤ a) : w ^ 2 - a = 0 ∧ 0 ≤ w := by
  have := s a h
  clear s; grind only

theorem sqrt_is {sqrt : R → R} (s : ∀ a, 0 ≤ a → 0 ≤ sqrt a ∧ sqrt a ^ 2 = a)
    (g : w ^ 2 - a = 0) (h : 0 ≤ w) : sqrt a = w :=
  have r := root s rfl (eq_of_gap g ▸ square)
  eq_of_gap (same_root r.1 g r.2 h)

theorem modulus (e : w = Fsos.abs a) : w ^ 2 - a ^ 2 = 0 ∧ 0 ≤ w := by
  unfold Fsos.abs at e; constructor <;> grind only

theorem abs_is (g : w ^ 2 - a ^ 2 = 0) (h : 0 ≤ w) : Fsos.abs a = w :=
  have r := modulus (a := a) rfl
  eq_of_gap (same_root r.1 g r.2 h)

theorem max_is (g : w ^ 2 - (a - b) ^ 2 = 0) (h : 0 ≤ w) : Fsos.max a b = (a + b + w) / 2 := by
  rw [← abs_is g h]; clear g h; unfold Fsos.max Fsos.abs; grind only

theorem min_is (g : w ^ 2 - (a - b) ^ 2 = 0) (h : 0 ≤ w) : Fsos.min a b = (a + b - w) / 2 := by
  rw [← abs_is g h]; clear g h; unfold Fsos.min Fsos.abs; grind only

