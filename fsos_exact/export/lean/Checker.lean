/-! A checker of polynomial identities, proved sound. It serves only the proof.

Put B^(D^i) for variable i, where D exceeds the degree and B the sum of the moduli of the
coefficients. Then the coefficients are the digits of the value, so only 0 has the value 0.
The functions use recursors and `Nat.add` directly, which the kernel evaluates fastest. -/
namespace Checker
open Lean.Grind Lean.Grind.OrderedRing
attribute [local instance] Ring.intCast
noncomputable section

inductive Poly | var (i : Nat) | num (k : Nat) | neg (a : Poly) | add (a b : Poly) | mul (a b : Poly)

def Poly.pow (p : Poly) (n : Nat) : Poly := n.rec (.num 1) fun _ q => q.mul p
def Poly.gain (k : Nat) (m : Poly) : Poly := .mul (.num k) m
def Poly.loss (k : Nat) (m : Poly) : Poly := .mul (.neg (.num k)) m
def Poly.plus (k : Nat) (m rest : Poly) : Poly := .add (.mul (.num k) m) rest
def Poly.minus (k : Nat) (m rest : Poly) : Poly := .add (.mul (.neg (.num k)) m) rest
def Poly.horner (m p rest : Poly) : Poly := .add (.mul m p) rest
def Poly.degree (p : Poly) : Nat :=
  p.rec (fun _ => 1) (fun _ => 0) (fun _ a => a) (fun _ _ a b => Nat.add a (Nat.sub b a))
    fun _ _ => Nat.add
def Poly.norm (p : Poly) : Nat :=
  p.rec (fun _ => 1) (fun k => k) (fun _ a => a) (fun _ _ => Nat.add) fun _ _ => Nat.mul

/-- A long integer with few nonzero digits in some base. A digit is `plus - minus`. -/
inductive Long | nil | cons (place plus minus : Nat) (rest : Long)

def Long.add (p : Long) : Long → Long :=
  p.rec (fun q => q) fun m a b r ih q => q.rec (.cons m a b r) fun n c d s ih' =>
    (Nat.beq m n).rec
      ((Nat.ble m n).rec (.cons n c d ih') (.cons m a b (ih (.cons n c d s))))
      (.cons m (Nat.add a c) (Nat.add b d) (ih s))
def Long.neg (p : Long) : Long := p.rec .nil fun m a b _ ih => .cons m b a ih
def Long.scale (m k : Nat) (p : Long) : Long :=
  p.rec .nil fun n c d _ ih => .cons (Nat.add m n) (Nat.mul k c) (Nat.mul k d) ih
def Long.mul (p q : Long) : Long := p.rec .nil fun m a b _ ih =>
  ih.add ((Nat.ble b a).rec (q.neg.scale m (Nat.sub b a)) (q.scale m (Nat.sub a b)))
def Long.isZero (p : Long) : Bool := p.rec true fun _ a b _ ih => (Nat.beq a b).rec false ih
def Long.value (base : Int) : Long → Int
  | .nil => 0
  | .cons m a b r => (a - b) * base ^ m + r.value base

theorem Long.value_add (y : Int) (p q : Long) : (p.add q).value y = p.value y + q.value y := by
  induction p generalizing q with
  | nil => exact (Int.zero_add _).symm
  | cons m a b r ih =>
    induction q with
    | nil => exact (Int.add_zero _).symm
    | cons n c d s ih' =>
      show value y ((Nat.beq m n).rec ((Nat.ble m n).rec (.cons n c d ((cons m a b r).add s))
        (.cons m a b (r.add (.cons n c d s)))) (.cons m (a + c) (b + d) (r.add s))) = _
      cases e : Nat.beq m n
      · cases Nat.ble m n <;> simp only [value, ih, ih'] <;> omega
      · simp only [value, ih, Nat.eq_of_beq_eq_true e]; grind only
theorem Long.value_neg (y : Int) (p : Long) : p.neg.value y = -p.value y := by
  induction p <;> simp only [neg, value] at * <;> grind only
theorem Long.value_scale (y : Int) (m k : Nat) (p : Long) :
    (p.scale m k).value y = k * y ^ m * p.value y := by
  induction p <;> simp only [scale, value, Nat.mul_eq, Nat.add_eq, Int.pow_add] at * <;> grind only
theorem Long.value_mul (y : Int) (p q : Long) : (p.mul q).value y = p.value y * q.value y := by
  induction p with
  | nil => exact (Int.zero_mul _).symm
  | cons m a b r ih =>
    show ((r.mul q).add ((Nat.ble b a).rec (q.neg.scale m (b - a)) (q.scale m (a - b)))).value y = _
    cases e : Nat.ble b a <;> simp only [value_add, ih, value_neg, value_scale, value]
    · rw [Int.ofNat_sub (Nat.le_of_not_le (Nat.not_le_of_not_ble_eq_true (by simp [e])))]
      grind only
    · rw [Int.ofNat_sub (Nat.le_of_ble_eq_true e)]; grind only
theorem Long.value_isZero (y : Int) (p : Long) (h : p.isZero = true) : p.value y = 0 := by
  induction p with
  | nil => rfl
  | cons m a b r ih =>
    change (Nat.beq a b).rec false r.isZero = true at h
    cases e : Nat.beq a b <;> rw [e] at h
    · cases h
    · simp [value, ih h, Nat.eq_of_beq_eq_true e]

/-- The value of variable i in the base B^(D^k). Any k is sound, and some are faster. -/
def place (B D k i : Nat) : Long :=
  (Nat.ble k i).rec (.cons 0 (Nat.pow B (Nat.pow D i)) 0 .nil) (.cons (Nat.pow D (Nat.sub i k)) 1 0 .nil)
def Poly.long (x : Nat → Long) (p : Poly) : Long :=
  p.rec x (fun k => .cons 0 k 0 .nil) (fun _ => Long.neg) (fun _ _ => Long.add) fun _ _ => Long.mul
def Poly.isZero (k : Nat) (p : Poly) : Bool :=
  (p.long (place (Nat.add p.norm 1) (Nat.add p.degree 1) k)).isZero

theorem value_place (B D k i : Nat) : (place B D k i).value (B ^ D ^ k) = (B : Int) ^ D ^ i := by
  unfold place
  cases e : Nat.ble k i
  · simp [Long.value]
  · simp [Long.value, ← Int.pow_mul, ← Nat.pow_add, Nat.add_sub_cancel' (Nat.le_of_ble_eq_true e)]

section
variable {K : Type} [Field K]

theorem swap (a b c d : K) : a * b * (c * d) = a * c * (b * d) := by grind only
theorem swap' (a b c d : K) : a + b + (c + d) = a + c + (b + d) := by grind only

def Poly.value (xs : List K) (p : Poly) : K :=
  p.rec (fun i => xs.getD i 1) (fun k => OfNat.ofNat k) (fun _ a => -a) (fun _ _ a b => a + b)
    fun _ _ a b => a * b

/-- The monomial whose exponents are the digits of e in base D, and its degree. -/
def monomial (D : Nat) : List K → Nat → K
  | [], _ => 1
  | x :: xs, e => x ^ (e % D) * monomial D xs (e / D)
def digits (D : Nat) : Nat → Nat → Nat
  | 0, _ => 0
  | n + 1, e => e % D + digits D n (e / D)

theorem monomial_zero (D : Nat) (xs : List K) : monomial D xs 0 = 1 ∧ digits D xs.length 0 = 0 := by
  induction xs <;> simp [monomial, digits, Semiring.pow_zero, Semiring.mul_one, *]
theorem monomial_var {D : Nat} (h : 1 < D) (xs : List K) (i : Nat) :
    monomial D xs (D ^ i) = xs.getD i 1 ∧ digits D xs.length (D ^ i) ≤ 1 := by
  induction xs generalizing i with
  | nil => exact ⟨rfl, Nat.zero_le 1⟩
  | cons x xs ih =>
    cases i with
    | zero => simp [monomial, digits, Nat.mod_eq_of_lt h, Nat.div_eq_of_lt h, monomial_zero,
        Semiring.pow_one, Semiring.mul_one]
    | succ i => simp [monomial, digits, Nat.pow_succ, Nat.mul_div_cancel _ (Nat.lt_of_succ_lt h),
        ih, Semiring.pow_zero, Semiring.one_mul]
theorem monomial_add {D : Nat} (xs : List K) (e f : Nat)
    (h : digits D xs.length e + digits D xs.length f < D) :
    monomial D xs (e + f) = monomial D xs e * monomial D xs f ∧
      digits D xs.length (e + f) = digits D xs.length e + digits D xs.length f := by
  induction xs generalizing e f with
  | nil => exact ⟨(Semiring.mul_one _).symm, rfl⟩
  | cons x xs ih =>
    simp only [monomial, digits, List.length_cons] at h ⊢
    have low : e % D + f % D < D := by omega
    have ⟨a, b⟩ := ih (e / D) (f / D) (by omega)
    rw [Nat.add_div (Nat.zero_lt_of_lt low), if_neg (Nat.not_le_of_lt low), Nat.add_mod, Nat.mod_eq_of_lt low, Nat.add_zero,
      a, b, Semiring.pow_add]
    exact ⟨swap .., by omega⟩

/-- `Terms B M S n y v`: for some terms (c, e) with e in S, the moduli |c| add up to n, the
c * M e to y, and the c * B^e to v. -/
inductive Terms (B : Int) (M : Nat → K) (S : Nat → Prop) : Nat → K → Int → Prop
  | term (c : Int) (e : Nat) {n y v} : S e → n = c.natAbs → y = c * M e → v = c * B ^ e →
      Terms B M S n y v
  | add {n m y z v w} : Terms B M S n y v → Terms B M S m z w → Terms B M S (n + m) (y + z) (v + w)

variable {B v w : Int} {M : Nat → K} {S T U : Nat → Prop} {n m : Nat} {y z : K}

theorem Terms.mono (h : Terms B M S n y v) (f : ∀ e, S e → T e) : Terms B M T n y v := by
  induction h with
  | term c e s a b d => exact .term c e (f e s) a b d
  | add _ _ a b => exact a.add b
theorem Terms.neg (h : Terms B M S n y v) : Terms B M S n (-y) (-v) := by
  induction h with
  | term c e s a b d =>
    exact .term (-c) e s (by omega) (by rw [b, Ring.intCast_neg, Ring.neg_mul]) (by rw [d, Int.neg_mul])
  | add _ _ a b => rw [AddCommGroup.neg_add, Int.neg_add]; exact a.add b
theorem Terms.mul (h : Terms B M S n y v) (g : Terms B M T m z w)
    (f : ∀ d e, S d → T e → M (d + e) = M d * M e ∧ U (d + e)) :
    Terms B M U (n * m) (y * z) (v * w) := by
  induction h with
  | add _ _ a b => rw [Nat.add_mul, Semiring.right_distrib, Int.add_mul]; exact a.add b
  | term c d s hn hy hv =>
    induction g with
    | add _ _ a b => rw [Nat.mul_add, Semiring.left_distrib, Int.mul_add]; exact a.add b
    | term k e t hm hz hw =>
      refine .term (c * k) (d + e) (f d e s t).2 (by rw [hn, hm, Int.natAbs_mul]) ?_ ?_
      · rw [hy, hz, (f d e s t).1, Ring.intCast_mul, swap]
      · rw [hv, hw, Int.pow_add]; ac_rfl
theorem Terms.bounded (h : Terms B M S n y v) : ∃ s, Terms B M (· ≤ s) n y v := by
  induction h with
  | term c e _ a b d => exact ⟨e, .term c e (Nat.le_refl e) a b d⟩
  | add _ _ a b =>
    obtain ⟨s, a⟩ := a; obtain ⟨t, b⟩ := b
    exact ⟨s + t, (a.mono (by omega)).add (b.mono (by omega))⟩

/-- The lowest digit, and the others. -/
theorem Terms.peel {s : Nat} (h : Terms B M (· ≤ s) n y v) : ∃ (c : Int) (m : Nat) (z : K) (w : Int),
    Terms B (fun e => M (e + 1)) (· ≤ s - 1) m z w ∧ c.natAbs + m ≤ n ∧ y = c * M 0 + z ∧
      v = c + B * w ∧ (s = 0 → z = 0) := by
  have zero (a : K) : ((0 : Int) : K) * a = 0 := by rw [Ring.intCast_zero, Semiring.zero_mul]
  induction h with
  | term c e s a b d =>
    cases e with
    | zero => exact ⟨c, 0, 0, 0, .term 0 0 (Nat.zero_le _) rfl (zero _).symm (Int.zero_mul _).symm, by omega,
        by rw [b, Semiring.add_zero], by simp [d], fun _ => rfl⟩
    | succ e => exact ⟨0, _, _, _, .term c e (by omega) a b rfl, by omega,
        by rw [zero, AddCommMonoid.zero_add], by rw [d, Int.pow_succ]; ac_rfl, by omega⟩
  | add _ _ a b =>
    obtain ⟨c, m, z, w, a, _, rfl, rfl, a'⟩ := a; obtain ⟨d, _, _, _, b, _, rfl, rfl, b'⟩ := b
    exact ⟨c + d, _, _, _, a.add b, by omega, by rw [Ring.intCast_add, Semiring.right_distrib, swap'],
      by rw [Int.mul_add]; omega, fun e => by rw [a' e, b' e, Semiring.add_zero]⟩
theorem Terms.zero {s : Nat} (h : Terms B M (· ≤ s) n y 0) (small : n < B) : y = 0 := by
  induction s using Nat.strongRecOn generalizing M n y with | _ s ih
  obtain ⟨c, m, z, w, rest, _, rfl, e, last⟩ := h.peel
  obtain rfl : c = 0 := Int.eq_zero_of_dvd_of_natAbs_lt_natAbs (d := B)
    ⟨-w, by rw [Int.mul_neg]; omega⟩ (by omega)
  obtain rfl : w = 0 := (Int.mul_eq_zero.mp (by omega : B * w = 0)).resolve_left (by omega)
  rw [Ring.intCast_zero, Semiring.zero_mul, AddCommMonoid.zero_add]
  exact if e : s = 0 then last e else ih (s - 1) (by omega) rest (by omega)

theorem Poly.terms (xs : List K) (B k : Nat) {D : Nat} (p : Poly) (h : p.degree < D) :
    Terms B (monomial D xs) (digits D xs.length · ≤ p.degree) p.norm (p.value xs)
      ((p.long (place B D k)).value (B ^ D ^ k)) := by
  induction p with
  | var i =>
    have ⟨a, b⟩ := monomial_var (D := D) h xs i
    exact .term 1 (D ^ i) b rfl (by rw [a, Ring.intCast_one, Semiring.one_mul]; rfl)
      ((value_place ..).trans (Int.one_mul _).symm)
  | num c =>
    have ⟨a, b⟩ := monomial_zero D xs
    exact .term c 0 (Nat.le_of_eq b) rfl
      (by rw [a, Semiring.mul_one]; exact (Ring.intCast_ofNat c).symm) (by simp [long, Long.value])
  | neg a ih => exact Long.value_neg .. ▸ (ih h).neg
  | add a b iha ihb =>
    have e : (a.add b).degree = a.degree + (b.degree - a.degree) := rfl
    exact Long.value_add .. ▸ ((iha (by omega)).mono (by omega)).add ((ihb (by omega)).mono (by omega))
  | mul a b iha ihb =>
    have e : (a.mul b).degree = a.degree + b.degree := rfl
    refine Long.value_mul .. ▸ (iha (by omega)).mul (ihb (by omega)) fun d f _ _ => ?_
    have ⟨a, b⟩ := monomial_add (D := D) xs d f (by omega)
    exact ⟨a, by omega⟩

theorem Poly.value_isZero (xs : List K) {k : Nat} {p : Poly} (h : p.isZero k = true) :
    p.value xs = 0 := by
  have ⟨_, t⟩ := (p.terms xs (Nat.add p.norm 1) k (D := Nat.add p.degree 1) (Nat.le_refl _)).bounded
  rw [Long.value_isZero _ _ h] at t
  exact t.zero (Int.ofNat_lt.mpr (Nat.le_refl _))

/-- A term as a theorem writes it. -/
inductive Term
  | poly (p : Poly) | div (a : Term) (k : Nat) | neg (a : Term) | pow (a : Term) (n : Nat)
  | add (a b : Term) | sub (a b : Term) | mul (a b : Term)

def Term.value (xs : List K) (t : Term) : K :=
  t.rec (fun p => p.value xs) (fun _ k a => a / OfNat.ofNat k) (fun _ a => -a) (fun _ n a => a ^ n)
    (fun _ _ a b => a + b) (fun _ _ a b => a - b) fun _ _ a b => a * b
def Term.denominator (t : Term) : Nat :=
  t.rec (fun _ => 1) (fun _ k a => Nat.mul a k) (fun _ a => a) (fun _ n a => Nat.pow a n)
    (fun _ _ => Nat.lcm) (fun _ _ => Nat.lcm) fun _ _ => Nat.mul
def over (d e : Nat) (p q : Poly) : Poly :=
  .add (.mul (.num (Nat.div (Nat.lcm d e) d)) p) (.mul (.num (Nat.div (Nat.lcm d e) e)) q)
def Term.numerator (t : Term) : Poly :=
  t.rec (fun p => p) (fun _ _ p => p) (fun _ p => p.neg) (fun _ n p => p.pow n)
    (fun a b p q => over a.denominator b.denominator p q) (fun a b p q => over a.denominator b.denominator p q.neg)
    fun _ _ => Poly.mul

def number (k : Nat) : K := OfNat.ofNat k
theorem number_mul (a b : Nat) : (number (a * b) : K) = number a * number b := Semiring.ofNat_mul a b
theorem value_over {xs : List K} {d e : Nat} {p q : Poly} (a : p.value xs = number d * y)
    (b : q.value xs = number e * z) : (over d e p q).value xs = number (Nat.lcm d e) * (y + z) := by
  show number (Nat.lcm d e / d) * p.value xs + number (Nat.lcm d e / e) * q.value xs = _
  simp only [a, b, ← Semiring.mul_assoc, ← number_mul, Nat.div_mul_cancel, Nat.dvd_lcm_left,
    Nat.dvd_lcm_right, Semiring.left_distrib]

variable [LE K] [LT K] [Std.LawfulOrderLT K] [Std.IsLinearOrder K] [OrderedRing K]

theorem number_pos {k : Nat} (h : k ≠ 0) : (0 : K) < number k := by
  rw [number, Semiring.ofNat_eq_natCast k]; exact pos_natCast_of_pos k (by omega)

theorem Term.value_numerator (xs : List K) (t : Term) (h : t.denominator ≠ 0) :
    t.numerator.value xs = number t.denominator * t.value xs := by
  have both {d e : Nat} (h : Nat.lcm d e ≠ 0) : d ≠ 0 ∧ e ≠ 0 := by simpa using h
  induction t with
  | poly p => exact (Semiring.one_mul _).symm
  | div a k ih =>
    have ⟨ha, hk⟩ := Nat.mul_ne_zero_iff.mp h
    show a.numerator.value xs = number (a.denominator * k) * (a.value xs / number k)
    rw [ih ha, number_mul, Field.div_eq_mul_inv, Semiring.mul_assoc,
      CommSemiring.mul_left_comm (number k), Field.mul_inv_cancel (Std.ne_of_lt (number_pos hk)).symm,
      Semiring.mul_one]
  | neg a ih => exact (congrArg _ (ih h)).trans (Ring.mul_neg _ _).symm
  | pow a n ih =>
    induction n with
    | zero => exact ((Semiring.one_mul _).trans (Semiring.pow_zero (a.value xs))).symm
    | succ n ihn =>
      have ⟨hn, ha⟩ := Nat.mul_ne_zero_iff.mp h
      show (a.pow n).numerator.value xs * a.numerator.value xs =
        number ((a.pow n).denominator * a.denominator) * a.value xs ^ (n + 1)
      rw [ih ha, ihn hn, number_mul, Semiring.pow_succ, show (a.pow n).value xs = a.value xs ^ n from rfl]
      exact swap ..
  | add a b iha ihb => exact value_over (iha (both h).1) (ihb (both h).2)
  | sub a b iha ihb =>
    exact (value_over (q := b.numerator.neg) (iha (both h).1)
      ((congrArg _ (ihb (both h).2)).trans (Ring.mul_neg _ _).symm)).trans
      (congrArg _ (Ring.sub_eq_add_neg _ _).symm)
  | mul a b iha ihb =>
    have ⟨ha, hb⟩ := Nat.mul_ne_zero_iff.mp h
    show a.numerator.value xs * b.numerator.value xs = number (a.denominator * b.denominator) * (a.value xs * b.value xs)
    rw [iha ha, ihb hb, number_mul, swap]

inductive Sign | zero | nonneg | pos | any
def Sign.add (s t : Sign) : Sign :=
  s.rec t (t.rec .nonneg .nonneg .pos .any) (t.rec .pos .pos .pos .any) .any
def Sign.mul (s t : Sign) : Sign :=
  s.rec .zero (t.rec .zero .nonneg .nonneg .any) t (t.rec .zero .any .any .any)
def Sign.implies : Sign → Sign → Bool
  | .zero, .zero | .zero, .nonneg | .nonneg, .nonneg | .pos, .nonneg | .pos, .pos => true
  | _, _ => false
def Sign.holds (s : Sign) (a : K) : Prop := s.rec (a = 0) (0 ≤ a) (0 < a) True

theorem Sign.scaled (s : Sign) (h : 0 < y) : s.holds (y * z) ↔ s.holds z := by
  have a := Field.IsOrdered.mul_lt_mul_iff_of_pos_left (a := 0) (b := z) h
  have b := Field.IsOrdered.mul_le_mul_iff_of_pos_left (a := 0) (b := z) h
  rw [Semiring.mul_zero] at a b
  cases s
  · exact ⟨fun e => (Field.of_mul_eq_zero e).resolve_left (Std.ne_of_lt h).symm,
      fun e => (congrArg _ e).trans (Semiring.mul_zero y)⟩
  · exact b
  · exact a
  · rfl

/-- At the point xs, the term has this sign. -/
def Fact (xs : List K) (s : Sign) (t : Term) : Prop := s.holds (t.value xs)
inductive Known (xs : List K) : List (Sign × Term) → Prop
  | nil : Known xs []
  | cons {s t rest} : Fact xs s t → Known xs rest → Known xs ((s, t) :: rest)

/-- A polynomial whose sign is evident from its form. A fact stands for its numerator. -/
inductive Cone
  | num (k : Nat) | fact (i : Nat) | any (p : Poly) | square (p : Poly) | add (a b : Cone) | mul (a b : Cone)
def Cone.times (i n : Nat) (c : Cone) : Cone :=
  .mul (n.rec (.num 1) fun _ power => .mul (.fact i) power) c
def Cone.weighted (k : Nat) (p : Poly) : Cone := .mul (.num k) (.square p)
def Cone.product (i n k : Nat) : Cone := .times i n (.num k)
def pick (facts : List (Sign × Term)) : Nat → Sign × Poly :=
  facts.rec (fun _ => (.any, .num 0)) fun f _ ih i =>
    i.rec ((Nat.beq f.2.denominator 0).rec f.1 .any, f.2.numerator) fun j _ => ih j
def Cone.poly (f : Nat → Sign × Poly) (c : Cone) : Poly :=
  c.rec .num (fun i => (f i).2) (fun p => p) (fun p => p.mul p) (fun _ _ => .add) fun _ _ => .mul
def Cone.sign (f : Nat → Sign × Poly) (c : Cone) : Sign :=
  c.rec (fun k => (Nat.beq k 0).rec .pos .zero) (fun i => (f i).1) (fun _ => .any) (fun _ => .nonneg)
    (fun _ _ => Sign.add) fun _ _ => Sign.mul

theorem Known.sign {xs : List K} {facts} (h : Known xs facts) (c : Cone) :
    (c.sign (pick facts)).holds ((c.poly (pick facts)).value xs) := by
  induction c with
  | num k =>
    cases k
    · exact Eq.refl _
    · exact number_pos (Nat.succ_ne_zero _)
  | fact i =>
    induction h generalizing i with
    | nil => trivial
    | @cons s t _ f _ ih =>
      cases i with
      | succ j => exact ih j
      | zero =>
        show Sign.holds ((Nat.beq t.denominator 0).rec s .any) (t.numerator.value xs)
        cases e : Nat.beq t.denominator 0
        · have e := Nat.ne_of_beq_eq_false e
          rw [t.value_numerator xs e]; exact (s.scaled (number_pos e)).mpr f
        · trivial
  | any p => trivial
  | square p => exact (Semiring.pow_two (p.value xs) ▸ sq_nonneg : 0 ≤ p.value xs * p.value xs)
  | add a b ha hb =>
    show ((a.sign _).add (b.sign _)).holds ((a.poly _).value xs + (b.poly _).value xs)
    revert ha hb
    cases a.sign _ <;> cases b.sign _ <;> intro ha hb <;> first
      | exact True.intro | (rw [show _ = (0 : K) from ha, AddCommMonoid.zero_add]; exact hb)
      | (rw [show _ = (0 : K) from hb, Semiring.add_zero]; exact ha)
      | (simp only [Sign.add, Sign.holds] at ha hb ⊢; clear h; grind only)
  | mul a b ha hb =>
    show ((a.sign _).mul (b.sign _)).holds ((a.poly _).value xs * (b.poly _).value xs)
    revert ha hb
    cases a.sign _ <;> cases b.sign _ <;> intro ha hb <;> first
      | exact True.intro | exact (Sign.scaled _ ha).mpr hb
      | exact (congrArg (· * _) ha).trans (Semiring.zero_mul _)
      | exact (congrArg _ hb).trans (Semiring.mul_zero _)
      | exact mul_nonneg ha hb | exact mul_nonneg ha (Std.le_of_lt hb)

/-- Whether factor * (the numerator of t) = sum, where the factor is positive. -/
def check (facts : List (Sign × Term)) (s : Sign) (t : Term) (factor sum : Cone) (k : Nat) : Bool :=
  t.denominator != 0 && (factor.sign (pick facts)).implies .pos && (sum.sign (pick facts)).implies s &&
    (((factor.poly (pick facts)).mul t.numerator).add (sum.poly (pick facts)).neg).isZero k

theorem sound (xs : List K) {facts s t factor sum k} (h : check facts s t factor sum k = true)
    (known : Known xs facts) : Fact xs s t := by
  have weaken {s t : Sign} {a : K} (h : s.implies t = true) (g : s.holds a) : t.holds a := by
    cases s <;> cases t <;> cases h <;> first | exact g | exact Std.le_of_lt g | exact Std.le_of_eq g.symm
  simp only [check, Bool.and_eq_true, bne_iff_ne] at h
  obtain ⟨⟨⟨below, pos⟩, sign⟩, zero⟩ := h
  have e : (factor.poly (pick facts)).value xs * t.numerator.value xs = (sum.poly (pick facts)).value xs :=
    AddCommGroup.sub_eq_zero_iff.mp ((Ring.sub_eq_add_neg _ _).trans (Poly.value_isZero xs zero))
  have g := weaken sign (known.sign sum)
  rwa [← e, s.scaled (weaken pos (known.sign factor)), t.value_numerator xs below,
    s.scaled (number_pos below)] at g

end
end
