(* Exact arithmetic in Q(i), on machine words. *)
Definition real (q : bigQ) : R := Q2R (BigQ.to_Q q).
Lemma real_add a b : real (BigQ.add_norm a b) = real a + real b.
Proof. unfold real; rewrite <- Q2R_plus; apply Qeq_eqR, BigQ.spec_add_norm. Qed.
Lemma real_mul a b : real (BigQ.mul_norm a b) = real a * real b.
Proof. unfold real; rewrite <- Q2R_mult; apply Qeq_eqR, BigQ.spec_mul_norm. Qed.
Lemma real_opp a : real (BigQ.opp a) = - real a.
Proof. unfold real; rewrite <- Q2R_opp; apply Qeq_eqR, BigQ.spec_opp. Qed.
Lemma real_of q : real (BigQ.of_Q q) = Q2R q.
Proof. apply Qeq_eqR, BigQ.spec_of_Q. Qed.
Lemma real_0 : real BigQ.zero = 0.
Proof. rewrite <- RMicromega.Q2R_0; apply Qeq_eqR, BigQ.spec_0. Qed.
Lemma real_1 : real BigQ.one = 1.
Proof. rewrite <- RMicromega.Q2R_1; apply Qeq_eqR, BigQ.spec_1. Qed.
Definition sign (a : bigQ) : comparison := BigQ.compare a BigQ.zero.
Lemma sign_ok a : match sign a with Eq => real a = 0 | Lt => real a < 0 | Gt => 0 < real a end.
Proof.
  unfold sign; rewrite <- real_0, BigQ.spec_compare.
  destruct (Qcompare_spec (BigQ.to_Q a) (BigQ.to_Q BigQ.zero));
    [apply Qeq_eqR | apply Qlt_Rlt ..]; easy.
Qed.

Module Gaussian.
Inductive number := Real (a : bigQ) | Pair (a b : bigQ).
Definition value (c : number) : C :=
  match c with Real a => real a | Pair a b => complex (real a) (real b) end.
Definition rational := Real.
Definition imaginary := Pair BigQ.zero BigQ.one.
Definition plus (c d : number) : number :=
  match c, d with
  | Real a, Real x => Real (BigQ.add_norm a x)
  | Real a, Pair x y | Pair x y, Real a => Pair (BigQ.add_norm a x) y
  | Pair a b, Pair x y => Pair (BigQ.add_norm a x) (BigQ.add_norm b y)
  end.
Definition times (c d : number) : number :=
  match c, d with
  | Real a, Real x => Real (BigQ.mul_norm a x)
  | Real a, Pair x y | Pair x y, Real a => Pair (BigQ.mul_norm a x) (BigQ.mul_norm a y)
  | Pair a b, Pair x y => Pair (BigQ.add_norm (BigQ.mul_norm a x) (BigQ.opp (BigQ.mul_norm b y)))
                               (BigQ.add_norm (BigQ.mul_norm a y) (BigQ.mul_norm b x))
  end.
Definition bar (c : number) : number := match c with Pair a b => Pair a (BigQ.opp b) | _ => c end.
Definition is_zero (c : number) : bool :=
  match c with
  | Real a => match sign a with Eq => true | _ => false end
  | Pair a b => match sign a, sign b with Eq, Eq => true | _, _ => false end
  end.
(* The sign of the real part. Other fields may fail to decide it. *)
Definition decide (c : number) : option comparison :=
  match c with Real a | Pair a _ => Some (sign a) end.
(* A rational near the real part. No proof relies on it. *)
Definition estimate (c : number) : bigQ := match c with Real a | Pair a _ => a end.
Definition root (n : positive) : option number :=
  match n with
  | 1 => Some (Real BigQ.one) | 2 => Some (Real (BigQ.opp BigQ.one)) | 4 => Some imaginary
  | _ => None
  end%positive.

Ltac compute_parts :=
  apply C_eq; cbn [value plus times bar imaginary]; parts;
  rewrite ?real_add, ?real_opp, ?real_mul, ?real_0, ?real_1; try ring.
Lemma rational_ok q : value (rational q) = real q. Proof. easy. Qed.
Lemma imaginary_ok : value imaginary = Ci. Proof. compute_parts. Qed.
Lemma plus_ok c d : value (plus c d) = (value c + value d)%C.
Proof. destruct c, d; compute_parts. Qed.
Lemma times_ok c d : value (times c d) = (value c * value d)%C.
Proof. destruct c, d; compute_parts. Qed.
Lemma bar_ok c : value (bar c) = Cconj (value c).
Proof. destruct c; compute_parts. Qed.
Lemma is_zero_ok c : is_zero c = true -> value c = C0.
Proof.
  destruct c as [a | a b]; cbn [is_zero value]; generalize (sign_ok a).
  - destruct (sign a); try easy; now intros ->.
  - generalize (sign_ok b); destruct (sign a), (sign b); try easy; now intros -> ->.
Qed.
Lemma decide_ok c s : decide c = Some s ->
  match s with Eq => Re (value c) = 0 | Lt => Re (value c) < 0 | Gt => 0 < Re (value c) end.
Proof. destruct c; intros [= <-]; apply sign_ok. Qed.
Lemma root_ok n c : root n = Some c -> value c = zeta (Zpos n).
Proof.
  unfold zeta; destruct n as [| [| [| |] |] |]; intros [= <-].
  - replace (2 * PI / 4) with (PI / 2) by field; unfold cis; rewrite cos_PI2, sin_PI2.
    exact imaginary_ok.
  - replace (2 * PI / 2) with PI by field; apply C_eq; [| symmetry; apply sin_PI].
    cbn [value]; parts; rewrite cos_PI; change (real (BigQ.opp BigQ.one) = - (1)).
    now rewrite real_opp, real_1.
  - replace (2 * PI / 1) with (2 * PI) by field; compute_parts; now rewrite ?cos_2PI, ?sin_2PI.
Qed.
End Gaussian.
