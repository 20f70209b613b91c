(* Exact arithmetic in the field of zeta (4 * quarter). A number lists powers with their rational
   coefficients. It is 0 if the sums of pth roots of unity cancel it, and else a ball has its sign.
   [primes] pairs each prime p of the order with its highest power there. *)
Module Cyclotomic.
Definition conductor : Z := Zpos (4 * quarter).
Definition number := list (Z * bigQ).
Definition omega (k : Z) : C := zpow (zeta conductor) k.
Fixpoint value (c : number) : C :=
  match c with [] => C0 | (k, a) :: r => real a * omega k + value r end.
Definition entry k a (r : number) : number := match sign a with Eq => r | _ => (k, a) :: r end.
Fixpoint plus (c : number) : number -> number :=
  match c with
  | [] => fun d => d
  | (j, a) as s :: c' => fix merge d :=
    match d with
    | [] => c
    | (k, b) as t :: d' =>
      match Z.compare j k with
      | Lt => s :: plus c' d | Gt => t :: merge d' | Eq => entry j (BigQ.add_norm a b) (plus c' d')
      end
    end
  end.
Definition rational (a : bigQ) : number := entry 0 a [].
Definition imaginary : number := [(Zpos quarter, BigQ.one)].
(* a * omega j * c, as the terms that pass a whole turn and those that do not. *)
Fixpoint shifted j a (c : number) : number * number :=
  match c with
  | [] => ([], [])
  | (k, b) :: r =>
    let (x, y) := shifted j a r in let n := (j + k)%Z in let m := BigQ.mul_norm a b in
    if (n <? conductor)%Z then (x, (n, m) :: y) else (((n - conductor)%Z, m) :: x, y)
  end.
Fixpoint times (c d : number) : number :=
  match c with
  | [] => [] | (j, a) :: r => let (x, y) := shifted j a d in plus (plus x y) (times r d)
  end.
Fixpoint bar_onto (c d : number) : number :=
  match c with [] => d | (k, a) :: r => bar_onto r (plus [((- k mod conductor)%Z, a)] d) end.
Definition bar (c : number) : number := bar_onto c [].
Definition root (n : positive) : option number :=
  if (conductor / Zpos n * Zpos n =? conductor)%Z
  then Some [((conductor / Zpos n mod conductor)%Z, BigQ.one)] else None.
Fixpoint orbit k step a (n : nat) : number :=
  match n with
  | O => [] | S m => plus [(((k + step * Z.of_nat m) mod conductor)%Z, a)] (orbit k step a m)
  end.
Definition cancel (pair : positive * positive) (c : number) : number :=
  let (p, q) := pair in let step := (conductor / Zpos p)%Z in
  let last := (Zpos q - Zpos q / Zpos p)%Z in
  if (step * Zpos p =? conductor)%Z && (1 <? Zpos p)%Z && (Zpos p <=? Z.of_nat (length c))%Z
  then fold_left (fun d t =>
         if (last <=? fst t mod Zpos q)%Z
         then plus (orbit (fst t) step (BigQ.opp (snd t)) (Pos.to_nat p)) d else d) c c
  else c.
Definition reduced (c : number) : number := fold_right cancel c primes.
Definition is_zero (c : number) : bool :=
  match c with [] => true | [_] => false | _ => match reduced c with [] => true | _ => false end end.

Lemma omega_add j k : omega (j + k) = (omega j * omega k)%C.
Proof. apply zpow_add, cis_unit. Qed.
Lemma omega_mod k : omega (k mod conductor) = omega k.
Proof. apply zpow_mod; [apply cis_unit | apply zeta_root]. Qed.
Lemma omega_root step n : (step * Zpos n)%Z = conductor -> omega step = zeta (Zpos n).
Proof.
  intros E; unfold omega, zeta; rewrite zpow_cis, <- E, mult_IZR; f_equal.
  field; split; apply not_0_IZR; [discriminate | intros ->; discriminate].
Qed.
Lemma entry_ok k a r : value (entry k a r) = (real a * omega k + value r)%C.
Proof. unfold entry; generalize (sign_ok a); destruct (sign a); try reflexivity; intros ->; ring. Qed.
Lemma rational_ok q : value (rational q) = real q.
Proof. unfold rational; rewrite entry_ok; unfold omega; rewrite zpow_0; cbn [value]; ring. Qed.
Lemma imaginary_ok : value imaginary = Ci.
Proof.
  cbn [value imaginary]; rewrite real_1, (omega_root _ 4) by (unfold conductor; lia).
  rewrite <- (Gaussian.root_ok 4 _ eq_refl), Gaussian.imaginary_ok; ring.
Qed.
Lemma plus_ok c d : value (plus c d) = (value c + value d)%C.
Proof.
  revert d; induction c as [| [j a] c IH]; intros d; [cbn [plus value]; ring |].
  induction d as [| [k b] d IHd]; [cbn [plus value]; ring |].
  cbn [plus] in *; destruct (Z.compare_spec j k) as [-> | _ | _].
  - rewrite entry_ok, IH, real_add; cbn [value]; by_parts.
  - cbn [value]; rewrite IH; cbn [value]; ring.
  - cbn [value]; rewrite IHd; cbn [value]; ring.
Qed.
Lemma times_ok c d : value (times c d) = (value c * value d)%C.
Proof.
  induction c as [| [j a] c IH]; cbn [times value]; [ring |].
  assert (S : let (x, y) := shifted j a d in (value x + value y = real a * omega j * value d)%C).
  { clear; induction d as [| [k b] d IH]; cbn [shifted]; [cbn [value]; ring |].
    destruct (shifted j a d) as [x y].
    enough (E : (real a * omega j * value ((k, b) :: d) = real (BigQ.mul_norm a b) * omega (j + k) + (value x + value y))%C).
    { destruct (_ <? _)%Z; rewrite E; cbn [value]; [ring |].
      rewrite <- (omega_mod (_ - _)), <- (Z.mod_add _ 1), omega_mod by discriminate.
      replace (j + k - conductor + 1 * conductor)%Z with (j + k)%Z by ring; ring. }
    rewrite IH, omega_add, real_mul, real_mult; cbn [value]; ring. }
  destruct (shifted j a d); rewrite !plus_ok, IH, S; ring.
Qed.
Lemma bar_ok c : value (bar c) = Cconj (value c).
Proof.
  assert (B : forall d, value (bar_onto c d) = (Cconj (value c) + value d)%C).
  { induction c as [| [k a] c IH]; intros d; cbn [bar_onto value]; [by_parts |].
    rewrite IH, plus_ok; cbn [value]; rewrite omega_mod; unfold omega; rewrite zpow_opp; by_parts. }
  unfold bar; rewrite B; cbn [value]; ring.
Qed.
Lemma root_ok n c : root n = Some c -> value c = zeta (Zpos n).
Proof.
  unfold root; destruct (Z.eqb_spec (conductor / Zpos n * Zpos n) conductor) as [E |]; [| discriminate].
  intros H; injection H; intros <-; cbn [value].
  rewrite real_1, omega_mod, (omega_root _ _ E); ring.
Qed.
Lemma cancel_ok pair c : value (cancel pair c) = value c.
Proof.
  destruct pair as [p q]; unfold cancel; generalize (conductor / Zpos p)%Z; intros step.
  destruct (_ && _) eqn:E; [| reflexivity].
  apply andb_prop in E as [[E%Z.eqb_eq P%Z.ltb_lt]%andb_prop _].
  assert (O : forall k a n, value (orbit k step a n) = (real a * omega k * geometric (omega step) n)%C).
  { induction n; cbn [orbit geometric]; rewrite ?plus_ok, ?IHn; cbn [value]; [ring |].
    rewrite omega_mod, omega_add; unfold omega; rewrite zpow_mult, zpow_nat by apply cis_unit; ring. }
  generalize c at 2 3; induction c as [| t c IH]; intros d; cbn [fold_left]; [reflexivity |].
  rewrite IH; destruct (_ <=? _)%Z; [| reflexivity].
  rewrite plus_ok, O, (omega_root _ _ E), <- (zpow_1 (zeta _)), geometric_zero; [ring |].
  now rewrite Z.mod_1_l.
Qed.
Lemma reduced_ok c : value (reduced c) = value c.
Proof. unfold reduced; induction primes; cbn [fold_right]; now rewrite ?cancel_ok. Qed.
Lemma is_zero_ok c : is_zero c = true -> value c = C0.
Proof.
  generalize (reduced_ok c); unfold is_zero; destruct (reduced c); [now intros <- |].
  destruct c as [| ? []]; now intros _.
Qed.

(* [eighth_turn] is near steps * pi / 4. *)
Definition generator_ball : option ball :=
  let low := (eighth_turn - BigZ.of_Z 64)%bigZ in let high := (eighth_turn + BigZ.of_Z 64)%bigZ in
  let n := BigZ.of_Z (Zpos quarter) in let two := BigZ.of_Z 2 in let one := BigZ.of_Z 1 in
  let a := (two * low / n - one)%bigZ in let b := (two * high / n + one)%bigZ in
  if around_arctan one one low high && BigZ.ltb (a * n) (two * low) && BigZ.ltb (two * high) (b * n)
     && BigZ.ltb b grid
  then Some (cis_ball a b) else None.
Lemma generator_ball_ok b : generator_ball = Some b -> inside (zeta conductor) b.
Proof.
  unfold generator_ball; generalize (eighth_turn - BigZ.of_Z 64)%bigZ (eighth_turn + BigZ.of_Z 64)%bigZ.
  intros low high; generalize (BigZ.of_Z 2 * low / BigZ.of_Z (Zpos quarter) - BigZ.of_Z 1)%bigZ
    (BigZ.of_Z 2 * high / BigZ.of_Z (Zpos quarter) + BigZ.of_Z 1)%bigZ; intros x y.
  destruct (_ && _) eqn:E; [| discriminate]; apply andb_prop in E as [E G%whole_lt].
  apply andb_prop in E as [[P%around_arctan_ok A%whole_lt]%andb_prop B%whole_lt].
  rewrite !whole_mul, !whole_of in *; rewrite quarter_pi in P.
  assert (N : 0 < IZR (Zpos quarter)) by now apply IZR_lt.
  intros H; replace b with (cis_ball x y) by congruence; unfold zeta, conductor.
  rewrite Pos2Z.inj_mul, mult_IZR; apply cis_ball_ok; auto.
  - apply Rdiv_lt_0_compat; generalize PI_RGT_0; lra.
  - split; apply (Rmult_le_reg_r _ _ _ N); field_simplify; lra.
Qed.
Definition power_balls : option (positive -> ball) :=
  option_map (remembered (if (quarter <=? 1024)%positive then 4 * quarter else 1)) generator_ball.
Definition encloses (b : positive -> ball) : Prop := forall n, inside (omega (Zpos n)) (b n).
Lemma power_balls_ok b : power_balls = Some b -> encloses b.
Proof.
  unfold power_balls; generalize (if (quarter <=? 1024)%positive then 4 * quarter else 1)%positive.
  generalize generator_ball_ok; destruct generator_ball as [g |]; [| discriminate].
  intros I count E n; replace b with (remembered count g) by (cbn [option_map] in E; congruence).
  unfold omega, zeta; rewrite zpow_cis; apply remembered_ok, I, eq_refl.
Qed.
(* The real part times the grid, and a bound on its error. *)
Definition absolute a := match sign a with Lt => BigQ.opp a | _ => a end.
Fixpoint enclosed (b : positive -> ball) (c : number) : option (bigQ * bigQ) :=
  match c with
  | [] => Some (BigQ.zero, BigQ.zero)
  | (k, a) :: rest =>
    match k, enclosed b rest with
    | Zneg _, _ | _, None => None
    | _, Some (m, e) =>
      let (x, _, r) := match k with Zpos n => b n | _ => Ball grid (BigZ.of_Z 0) (BigZ.of_Z 0) end in
      Some (BigQ.add_norm (BigQ.mul_norm a (BigQ.Qz x)) m,
            BigQ.add_norm (BigQ.mul_norm (absolute a) (BigQ.Qz r)) e)
    end
  end.
Lemma enclosed_ok b c m e : encloses b -> enclosed b c = Some (m, e) ->
  real m - real e <= whole grid * Re (value c) <= real m + real e.
Proof.
  assert (W : forall z, real (BigQ.Qz z) = whole z) by (intros; unfold real, whole, Q2R; cbn; field).
  assert (J : forall (x y : bigQ * bigQ), Some x = Some y -> fst x = fst y /\ snd x = snd y)
    by (intros x y H; split; congruence).
  intros B; revert m e; induction c as [| [k a] c IH]; intros m e; cbn [enclosed value].
  { intros [M E]%J; cbn [fst snd] in *; subst; rewrite real_0; parts; lra. }
  assert (X : (0 <= k)%Z ->
    let (x, _, r) := match k with Zpos n => b n | _ => Ball grid (BigZ.of_Z 0) (BigZ.of_Z 0) end in
    - whole r <= whole x - whole grid * Re (omega k) <= whole r).
  { unfold omega; destruct k as [| n |]; [rewrite zpow_0, whole_of; parts; lra | | lia].
    generalize (B n); unfold omega; destruct (b n); intros [_ [H _]%mod_parts] _; parts; lra. }
  destruct (match k with Zpos n => _ | _ => Ball _ _ _ end) as [x y r].
  destruct (enclosed b c) as [[m' e'] |]; [specialize (IH _ _ eq_refl) | now destruct k].
  assert (T : forall d, - whole r <= d <= whole r ->
    - (real (absolute a) * whole r) <= real a * d <= real (absolute a) * whole r).
  { intros d; unfold absolute; generalize (sign_ok a); destruct (sign a); rewrite ?real_opp; nra. }
  destruct k; [| | discriminate]; intros [M E]%J; cbn [fst snd] in *; subst;
    rewrite !real_add, !real_mul, !W; generalize (T _ (X ltac:(lia))); parts; lra.
Qed.
Definition by_ball (g : option (positive -> ball)) (c : number) : option comparison :=
  match match g with Some b => enclosed b c | None => None end with
  | Some (m, e) =>
    match sign (BigQ.add_norm m (BigQ.opp e)), sign (BigQ.add_norm m e) with
    | Gt, _ => Some Gt | _, Lt => Some Lt
    | _, _ => if is_zero (plus c (bar c)) then Some Eq else None
    end
  | None => None
  end.
Definition decide (c : number) : option comparison :=
  match c with [] => Some Eq | [(Z0, a)] => Some (sign a) | _ => by_ball power_balls c end.
Lemma decide_ok c s : decide c = Some s ->
  match s with Eq => Re (value c) = 0 | Lt => Re (value c) < 0 | Gt => 0 < Re (value c) end.
Proof.
  assert (B : by_ball power_balls c = Some s ->
    match s with Eq => Re (value c) = 0 | Lt => Re (value c) < 0 | Gt => 0 < Re (value c) end).
  { unfold by_ball; generalize power_balls_ok; destruct power_balls as [b |]; [| discriminate].
    intros I; generalize (fun m e => enclosed_ok b c m e (I b eq_refl)); clear I.
    destruct (enclosed b c) as [[m e] |]; [intros E; specialize (E _ _ eq_refl) | discriminate].
    generalize (sign_ok (BigQ.add_norm m (BigQ.opp e))) (sign_ok (BigQ.add_norm m e))
      (is_zero_ok (plus c (bar c))) grid_positive.
    rewrite !real_add, real_opp, plus_ok, bar_ok; revert E.
    generalize (real m) (real e) (whole grid) (value c); intros x r g z E.
    destruct (sign (BigQ.add_norm m (BigQ.opp e))), (sign (BigQ.add_norm m e)), (is_zero _);
      intros L H Z G [= <-]; try nra; apply (f_equal Re) in Z; auto; parts; lra. }
  destruct c as [| [[] a] []]; [intros [= <-]; reflexivity | | exact B ..]; cbn [decide]; intros H.
  replace s with (sign a) by congruence; cbn [value]; unfold omega; rewrite zpow_0.
  generalize (sign_ok a); destruct (sign a); parts; lra.
Qed.
(* Exact for a rational, however it is written. No proof relies on it. *)
Definition estimate (c : number) : bigQ :=
  match reduced c with (Z0, a) :: _ => a | _ => BigQ.zero end.
End Cyclotomic.
