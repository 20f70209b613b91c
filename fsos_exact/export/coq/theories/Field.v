(* The complex numbers are a field, and powers of a unit number add their exponents. *)
Notation C0 := (RtoC 0).
Notation C1 := (RtoC 1).

Lemma C_eq z w : Re z = Re w -> Im z = Im w -> z = w.
Proof. destruct z, w; cbn; congruence. Qed.
Ltac parts := cbn [Re Im RtoC Ci Cplus Copp Cminus Cmult Cconj cis] in *.
Ltac by_parts := apply C_eq; unfold Cmod2; parts; ring.

Lemma C_ring : ring_theory C0 C1 Cplus Cmult Cminus Copp eq.
Proof. split; intros; by_parts. Qed.
Add Ring C_ring : C_ring.

Lemma conj_plus z w : Cconj (z + w) = (Cconj z + Cconj w)%C. Proof. by_parts. Qed.
Lemma conj_mult z w : Cconj (z * w) = (Cconj z * Cconj w)%C. Proof. by_parts. Qed.
Lemma conj_real (x : R) : Cconj x = x. Proof. by_parts. Qed.
Lemma conj_conj z : Cconj (Cconj z) = z. Proof. by_parts. Qed.
Lemma conj_times z : (Cconj z * z)%C = Cmod2 z. Proof. by_parts. Qed.
Lemma real_mult (x y : R) : RtoC (x * y) = (x * y)%C. Proof. by_parts. Qed.
Lemma mod2_mult z w : Cmod2 (z * w) = Cmod2 z * Cmod2 w.
Proof. unfold Cmod2; parts; ring. Qed.
Lemma mod2_nonneg z : 0 <= Cmod2 z.
Proof. apply Rplus_le_le_0_compat; apply Rle_0_sqr. Qed.
Lemma mod2_zero z : Cmod2 z = 0 -> z = C0.
Proof. intros H; apply Rplus_sqr_eq_0 in H; apply C_eq; apply H. Qed.
Lemma minus_zero z w : (z - w)%C = C0 -> z = w.
Proof. intros H; replace z with (z - w + w)%C by ring; rewrite H; ring. Qed.
Lemma integral z w : (z * w)%C = C0 -> z = C0 \/ w = C0.
Proof.
  intros H; destruct (Rmult_integral (Cmod2 z) (Cmod2 w)); auto using mod2_zero.
  rewrite <- mod2_mult, H; unfold Cmod2; parts; ring.
Qed.
Lemma cis_plus s t : cis (s + t) = (cis s * cis t)%C.
Proof. apply C_eq; parts; [apply cos_plus | rewrite sin_plus; ring]. Qed.
Lemma cis_0 : cis 0 = C1. Proof. apply C_eq; [apply cos_0 | apply sin_0]. Qed.
Lemma cis_opp t : cis (- t) = Cconj (cis t).
Proof. apply C_eq; [apply cos_neg | apply sin_neg]. Qed.
Lemma cis_unit t : Cmod2 (cis t) = 1.
Proof. rewrite <- (sin2_cos2 t); apply Rplus_comm. Qed.

Fixpoint npow (z : C) (n : nat) : C := match n with O => C1 | S m => z * npow z m end.
Lemma npow_add z a b : npow z (a + b) = (npow z a * npow z b)%C.
Proof. induction a; cbn; [| rewrite IHa]; ring. Qed.
Lemma npow_conj z n : Cconj (npow z n) = npow (Cconj z) n.
Proof. induction n; cbn; [apply conj_real | now rewrite conj_mult, IHn]. Qed.
Lemma npow_mod2 z n : Cmod2 (npow z n) = Cmod2 z ^ n.
Proof. induction n; cbn; [unfold Cmod2; parts; ring | now rewrite mod2_mult, IHn]. Qed.
Lemma npow_real (x : R) n : npow x n = RtoC (x ^ n).
Proof. induction n; cbn; [| rewrite IHn, real_mult]; easy. Qed.
Lemma Cpow_npow z n : Cpow z n = npow z (N.to_nat n).
Proof. unfold Cpow; rewrite Nnat.N2Nat.inj_iter; induction (N.to_nat n); cbn; now f_equal. Qed.

(* A negative exponent stands for a power of the conjugate. *)
Definition zpow (z : C) (e : Z) : C := npow z (Z.to_nat e) * npow (Cconj z) (Z.to_nat (- e)).
Lemma zpow_0 z : zpow z 0 = C1. Proof. unfold zpow; cbn; ring. Qed.
Lemma zpow_1 z : zpow z 1 = z. Proof. unfold zpow; simpl; ring. Qed.
Lemma zpow_nat z n : zpow z (Z.of_nat n) = npow z n.
Proof. unfold zpow; rewrite Nat2Z.id; destruct n; cbn; ring. Qed.
Lemma zpow_pos z p : zpow z (Zpos p) = npow z (Pos.to_nat p).
Proof. now rewrite <- zpow_nat, positive_nat_Z. Qed.
Lemma zpow_opp z e : zpow z (- e) = Cconj (zpow z e).
Proof. unfold zpow; rewrite conj_mult, !npow_conj, conj_conj, Z.opp_involutive; ring. Qed.
Lemma zpow_real z e : Cconj z = z -> zpow z e = npow z (Z.abs_nat e).
Proof. intros H; unfold zpow; rewrite H; destruct e; cbn; ring. Qed.
Lemma zpow_unit z e : Cmod2 z = 1 -> Cmod2 (zpow z e) = 1.
Proof.
  intros H; unfold zpow; rewrite mod2_mult, !npow_mod2.
  replace (Cmod2 (Cconj z)) with (Cmod2 z) by (unfold Cmod2; parts; ring).
  rewrite H, !pow1; ring.
Qed.
Lemma zpow_add z a b : Cmod2 z = 1 -> zpow z (a + b) = (zpow z a * zpow z b)%C.
Proof.
  intros H.
  assert (U : forall n, (npow z n * npow (Cconj z) n)%C = C1).
  { intros; rewrite <- npow_conj, (Rmul_comm C_ring), conj_times, npow_mod2, H; now rewrite pow1. }
  assert (D : forall m n, zpow z (Z.of_nat m - Z.of_nat n) = (npow z m * npow (Cconj z) n)%C).
  { intros m n; set (e := (Z.of_nat m - Z.of_nat n)%Z).
    transitivity (zpow z e * (npow z (min m n) * npow (Cconj z) (min m n)))%C; [rewrite U; ring |].
    transitivity (npow z (Z.to_nat e + min m n) * npow (Cconj z) (Z.to_nat (- e) + min m n))%C.
    - rewrite !npow_add; unfold zpow; ring.
    - f_equal; f_equal; lia. }
  replace (a + b)%Z with
    (Z.of_nat (Z.to_nat a + Z.to_nat b) - Z.of_nat (Z.to_nat (- a) + Z.to_nat (- b)))%Z by lia.
  rewrite D, !npow_add; unfold zpow; ring.
Qed.
Lemma zpow_mult z a b : Cmod2 z = 1 -> zpow z (a * b) = zpow (zpow z a) b.
Proof.
  intros H; assert (N : forall n, zpow z (a * Z.of_nat n) = npow (zpow z a) n).
  { induction n; [rewrite Z.mul_0_r; apply zpow_0 |].
    rewrite Nat2Z.inj_succ, Z.mul_succ_r, zpow_add, IHn by easy; cbn; ring. }
  destruct (Z.abs_eq_or_opp b) as [E | E].
  - now rewrite <- E, <- Zabs2Nat.id_abs, N, zpow_nat.
  - rewrite <- (Z.opp_involutive b), <- E, <- Zabs2Nat.id_abs, Z.mul_opp_r.
    now rewrite !zpow_opp, N, zpow_nat.
Qed.
Lemma zpow_one e : zpow C1 e = C1.
Proof. rewrite zpow_real, npow_real, pow1 by apply conj_real; easy. Qed.
Lemma zpow_mod z n e : Cmod2 z = 1 -> zpow z (Zpos n) = C1 -> zpow z (e mod Zpos n) = zpow z e.
Proof.
  intros H N; rewrite (Z.div_mod e (Zpos n)) at 2 by easy.
  rewrite zpow_add, zpow_mult, N, zpow_one by easy; ring.
Qed.
Lemma zpow_cis t e : zpow (cis t) e = cis (IZR e * t).
Proof.
  assert (N : forall n, npow (cis t) n = cis (INR n * t)).
  { induction n; [rewrite Rmult_0_l; symmetry; apply cis_0 |].
    rewrite S_INR; cbn [npow]; rewrite IHn, <- cis_plus; f_equal; ring. }
  unfold zpow; rewrite <- npow_conj, !N, <- cis_opp, <- cis_plus, !INR_IZR_INZ; f_equal.
  replace e with (Z.of_nat (Z.to_nat e) - Z.of_nat (Z.to_nat (- e)))%Z at 3 by lia.
  rewrite minus_IZR; ring.
Qed.
Lemma cis_turns k : cis (IZR k * (2 * PI)) = C1.
Proof. rewrite <- zpow_cis; unfold cis; rewrite cos_2PI, sin_2PI; apply zpow_one. Qed.
Lemma root_unit z n : zpow z (Zpos n) = C1 -> Cmod2 z = 1.
Proof.
  rewrite zpow_pos; intros H; apply (f_equal Cmod2) in H; rewrite npow_mod2 in H.
  replace (Cmod2 C1) with 1 in H by (unfold Cmod2; parts; ring).
  destruct (pow_R1 _ _ H) as [E | E]; [| lia]. now rewrite Rabs_pos_eq in E by apply mod2_nonneg.
Qed.
Lemma zeta_root n : zpow (zeta (Zpos n)) (Zpos n) = C1.
Proof.
  unfold zeta; rewrite zpow_cis, <- (cis_turns 1); f_equal; field; now apply not_0_IZR.
Qed.
Lemma cis_one t : cis t = C1 -> exists k, t = IZR k * (2 * PI).
Proof.
  intros [= H _]; replace t with (2 * (t / 2)) in H by field; rewrite cos_2a_sin in H.
  destruct (sin_eq_0_0 (t / 2)) as [k E]; [apply Rsqr_0_uniq; unfold Rsqr | exists k]; lra.
Qed.

(* The powers of an nth root of unity, other than 1, add up to 0. *)
Fixpoint geometric (z : C) (n : nat) : C := match n with O => C0 | S m => npow z m + geometric z m end.
Lemma geometric_zero n e : (e mod Zpos n <> 0)%Z ->
  geometric (zpow (zeta (Zpos n)) e) (Pos.to_nat n) = C0.
Proof.
  intros E; set (z := zpow _ e).
  assert (G : forall m, ((z - C1) * geometric z m = npow z m - C1)%C).
  { induction m; cbn [geometric npow]; [| rewrite (Rmul_comm C_ring), (Rdistr_l C_ring),
      (Rmul_comm C_ring (geometric z m)), IHm]; ring. }
  destruct (integral (z - C1) (geometric z (Pos.to_nat n))) as [H%minus_zero | H]; [| | easy].
  - rewrite G, <- zpow_pos; unfold z; rewrite <- zpow_mult, Z.mul_comm, zpow_mult by apply cis_unit.
    rewrite zeta_root, zpow_one; ring.
  - unfold z, zeta in H; rewrite zpow_cis in H; apply cis_one in H as [k H].
    destruct E; replace e with (k * Zpos n)%Z; [now apply Z.mod_mul |]; apply eq_IZR.
    rewrite mult_IZR; apply (Rmult_eq_reg_r (2 * PI)); [| generalize PI_RGT_0; lra].
    rewrite (Rmult_comm (IZR k)), Rmult_assoc, <- H; field; now apply not_0_IZR.
Qed.
