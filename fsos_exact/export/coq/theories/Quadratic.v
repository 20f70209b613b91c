(* Exact arithmetic in Q(i, sqrt radicand). That holds the 8th roots of unity if the radicand is 2,
   and the 12th if it is 3. Signs need no enclosure, since t |t| rises with t. *)
Module Quadratic.
Inductive number := Plain (a : Gaussian.number) | Surd (a b : Gaussian.number).
Definition surd : R := sqrt (IZR (Zpos radicand)).
Definition value (c : number) : C :=
  match c with
  | Plain a => Gaussian.value a | Surd a b => Gaussian.value a + surd * Gaussian.value b
  end.
Definition square : bigQ := BigQ.of_Q (Zpos radicand # 1).
Definition rational q := Plain (Gaussian.rational q).
Definition imaginary := Plain Gaussian.imaginary.
Definition plus (c d : number) : number :=
  match c, d with
  | Plain a, Plain x => Plain (Gaussian.plus a x)
  | Plain a, Surd x y | Surd x y, Plain a => Surd (Gaussian.plus a x) y
  | Surd a b, Surd x y => Surd (Gaussian.plus a x) (Gaussian.plus b y)
  end.
Definition times (c d : number) : number :=
  match c, d with
  | Plain a, Plain x => Plain (Gaussian.times a x)
  | Plain a, Surd x y | Surd x y, Plain a => Surd (Gaussian.times a x) (Gaussian.times a y)
  | Surd a b, Surd x y =>
    let by_square := Gaussian.times (Gaussian.rational square) (Gaussian.times b y) in
    Surd (Gaussian.plus (Gaussian.times a x) by_square)
         (Gaussian.plus (Gaussian.times a y) (Gaussian.times b x))
  end.
Definition bar (c : number) : number :=
  match c with
  | Plain a => Plain (Gaussian.bar a) | Surd a b => Surd (Gaussian.bar a) (Gaussian.bar b)
  end.
Definition is_zero (c : number) : bool :=
  match c with
  | Plain a => Gaussian.is_zero a | Surd a b => Gaussian.is_zero a && Gaussian.is_zero b
  end.
Definition signed_square (a : Gaussian.number) : bigQ :=
  let x := Gaussian.estimate a in BigQ.mul_norm x (match sign x with Lt => BigQ.opp x | _ => x end).
Definition decide (c : number) : option comparison :=
  match c with
  | Plain a => Gaussian.decide a
  | Surd a b =>
    Some (sign (BigQ.add_norm (signed_square a) (BigQ.mul_norm square (signed_square b))))
  end.
(* Exact for a rational. No proof relies on it. *)
Definition estimate (c : number) : bigQ :=
  match c with Plain a | Surd a _ => Gaussian.estimate a end.
Definition halves (a b : Z) := Gaussian.Pair (BigQ.of_Q (a # 2)) (BigQ.of_Q (b # 2)).
(* An order, the radicand that its root needs, and the root. *)
Definition surd_roots : list (positive * positive * number) :=
  [(8, 2, Surd (halves 0 0) (halves 1 1)); (12, 3, Surd (halves 0 1) (halves 1 0));
   (6, 3, Surd (halves 1 0) (halves 0 1)); (3, 3, Surd (halves (-1) 0) (halves 0 1))]%positive.
Definition root (n : positive) : option number :=
  match find (fun r => Pos.eqb (fst (fst r)) n && Pos.eqb (snd (fst r)) radicand) surd_roots with
  | Some r => Some (snd r) | None => option_map Plain (Gaussian.root n)
  end.

Lemma square_ok : real square = surd * surd.
Proof.
  unfold square, surd; rewrite real_of, sqrt_sqrt by now apply IZR_le.
  unfold Q2R; cbn [Qnum Qden]; now rewrite Rinv_1, Rmult_1_r.
Qed.
Lemma rational_ok q : value (rational q) = real q. Proof. reflexivity. Qed.
Lemma imaginary_ok : value imaginary = Ci. Proof. exact Gaussian.imaginary_ok. Qed.
Lemma plus_ok c d : value (plus c d) = (value c + value d)%C.
Proof. destruct c, d; cbn [value plus]; rewrite !Gaussian.plus_ok; ring. Qed.
Lemma times_ok c d : value (times c d) = (value c * value d)%C.
Proof.
  destruct c, d; cbn [value times];
    rewrite ?Gaussian.plus_ok, !Gaussian.times_ok, ?Gaussian.rational_ok, ?square_ok, ?real_mult; ring.
Qed.
Lemma bar_ok c : value (bar c) = Cconj (value c).
Proof.
  destruct c; cbn [value bar]; rewrite !Gaussian.bar_ok, ?conj_plus, ?conj_mult, ?conj_real; reflexivity.
Qed.
Lemma is_zero_ok c : is_zero c = true -> value c = C0.
Proof.
  destruct c; cbn [is_zero value]; [apply Gaussian.is_zero_ok |].
  intros [->%Gaussian.is_zero_ok ->%Gaussian.is_zero_ok]%andb_prop; ring.
Qed.
Lemma signed_square_ok a :
  real (signed_square a) = Re (Gaussian.value a) * Rabs (Re (Gaussian.value a)).
Proof.
  replace (Re (Gaussian.value a)) with (real (Gaussian.estimate a)) by now destruct a.
  unfold signed_square; rewrite real_mul; f_equal; generalize (sign_ok (Gaussian.estimate a)).
  destruct (sign _); intros H; rewrite ?real_opp; symmetry;
    [apply Rabs_right; now right | now apply Rabs_left | apply Rabs_right; now left].
Qed.
Lemma signed_square_rises x y : 0 < x + y -> 0 < x * Rabs x + y * Rabs y.
Proof.
  intros H; unfold Rabs; destruct (Rcase_abs x), (Rcase_abs y); [lra | ..];
    [generalize (Rmult_lt_0_compat _ (y - x) H) | generalize (Rmult_lt_0_compat _ (x - y) H)
    | generalize (Rmult_lt_0_compat _ _ H H) (Rle_0_sqr (x - y)); unfold Rsqr]; lra.
Qed.
Lemma decide_ok c s : decide c = Some s ->
  match s with Eq => Re (value c) = 0 | Lt => Re (value c) < 0 | Gt => 0 < Re (value c) end.
Proof.
  destruct c as [a | a b]; [apply Gaussian.decide_ok |]; cbn [decide value].
  set (q := BigQ.add_norm _ _); set (x := Re (Gaussian.value a)).
  set (y := surd * Re (Gaussian.value b)).
  assert (E : real q = x * Rabs x + y * Rabs y).
  { unfold q, x, y; rewrite real_add, real_mul, square_ok, !signed_square_ok, Rabs_mult.
    rewrite (Rabs_pos_eq surd) by apply sqrt_pos; ring. }
  replace (Re (_ + _)) with (x + y) by (unfold x, y; parts; ring); clearbody q x y.
  intros [= <-]; generalize (sign_ok q) (signed_square_rises x y) (signed_square_rises (- x) (- y)).
  rewrite !Rabs_Ropp, E; destruct (Req_dec y (- x)) as [-> | N]; rewrite ?Rabs_Ropp;
    destruct (sign q); lra.
Qed.
Lemma halves_ok a b x y : value (Surd (halves a b) (halves x y))
  = complex ((IZR a + surd * IZR x) / 2) ((IZR b + surd * IZR y) / 2).
Proof.
  cbn [value halves Gaussian.value]; rewrite !real_of; unfold Q2R, Rdiv; cbn [Qnum Qden]; by_parts.
Qed.
Lemma root_ok n c : root n = Some c -> value c = zeta (Zpos n).
Proof.
  unfold root; destruct (find _ _) as [r |] eqn:F.
  2: { generalize (Gaussian.root_ok n); destruct (Gaussian.root n); intros H [= <-]; now apply H. }
  apply find_some in F as [J [<-%Pos.eqb_eq D%Pos.eqb_eq]%andb_prop]; intros [= <-].
  destruct J as [<- | [<- | [<- | [<- | []]]]]; cbn [fst snd] in *; rewrite halves_ok;
    unfold surd, zeta, cis; rewrite <- D.
  - replace (2 * PI / 8) with (PI / 4) by lra; rewrite cos_PI4, sin_PI4.
    rewrite <- (sqrt_sqrt 2) at 2 4 by lra; f_equal; field; apply sqrt2_neq_0.
  - replace (2 * PI / 12) with (PI / 6) by lra; rewrite cos_PI6, sin_PI6; f_equal; lra.
  - replace (2 * PI / 6) with (PI / 3) by lra; rewrite cos_PI3, sin_PI3; f_equal; lra.
  - replace (2 * PI / 3) with (2 * (PI / 3)) by lra; rewrite cos_2PI3, sin_2PI3; f_equal; lra.
Qed.
End Quadratic.
