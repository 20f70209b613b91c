(* From a statement to facts. Each syntax tree computes to the statement's own text, and expands to
   a series. Roots and inverses that are no series get variables of their own. *)
Inductive domain :=
  Reals | Angle (scale : positive) | Sign | Bit | Unimodular | Roots (n : positive)
  | Residue (n : positive) | Spare (k : kind).
Definition member (d : domain) (z : C) : Prop :=
  match d with
  | Sign => Re z = -1 \/ Re z = 1 | Bit => Re z = 0 \/ Re z = 1
  | Unimodular => Cmod z = 1 | Roots n => Cpow z (Npos n) = C1
  | Residue _ => exists k, Re z = IZR k
  | _ => True
  end.
Fixpoint members (D : list domain) (values : list C) : Prop :=
  match D with [] => True | d :: r => member d (hd C0 values) /\ members r (tl values) end.
Definition kind_of (d : domain) : kind :=
  match d with
  | Reals => Line | Angle _ | Unimodular => Circle | Sign | Bit => Cyclic 2
  | Roots n | Residue n => Cyclic n | Spare k => k
  end.
Definition generator (d : domain) (z : C) : C :=
  match d with
  | Reals | Sign => Re z | Bit => RtoC (1 - 2 * Re z) | Unimodular | Roots _ => z
  | Angle n => cis (Re z / IZR (Zpos n)) | Residue n => cis (Re z * (2 * PI / IZR (Zpos n)))
  | Spare _ => C1
  end.
Definition kinds_of (D : list domain) : kinds := fun i => kind_of (item D Reals i).
Definition point_of D (values : list C) : point :=
  fun i => generator (item D Reals i) (item values C0 i).
Lemma member_item D values i : members D values -> member (item D Reals i) (item values C0 i).
Proof.
  unfold item; generalize (Nat.pred (Pos.to_nat i)); revert values.
  induction D as [| d D IH]; intros v [| n] H; try exact I; destruct H as [A B].
  - now destruct v.
  - destruct v; [specialize (IH _ n B); now destruct n | exact (IH _ n B)].
Qed.
Lemma point_fits D values : members D values -> fits (kinds_of D) (point_of D values).
Proof.
  intros M i; generalize (member_item D values i M); unfold kinds_of, point_of.
  destruct (item D Reals i) as [| | | | | | | []]; cbn [member kind_of generator belongs];
    intros H; auto using conj_real, cis_unit, zpow_one.
  1, 2: rewrite zpow_pos, npow_real; f_equal; destruct H as [-> | ->]; simpl; ring.
  - rewrite <- (sqrt_sqrt _ (mod2_nonneg _)); unfold Cmod in H; rewrite H; ring.
  - now rewrite zpow_pos, <- H, Cpow_npow.
  - destruct H as [k ->]; rewrite zpow_cis, <- (cis_turns k); f_equal; field; now apply not_0_IZR.
  - unfold Cmod2; parts; ring.
Qed.

Inductive angle :=
  AVar (i : positive) | APi | APiTimes (i : positive) | APiBy (k : Z) | AZero
  | AArctan (a : Z) (b : positive)
  | AAdd (a b : angle) | ASub (a b : angle) | AOpp (a : angle)
  | ATimes (k : Z) (a : angle) | AOver (a : angle) (n : positive).
Inductive rterm :=
  RInt (z : Z) | RVar (i : positive) | RAdd (a b : rterm) | RSub (a b : rterm) | ROpp (a : rterm)
  | RMul (a b : rterm) | RDiv (a b : rterm) | RPow (a : rterm) (n : nat)
  | RSqrt (a : rterm) | RAbs (a : rterm) | RMax (a b : rterm) | RMin (a b : rterm)
  | RCos (a : angle) | RSin (a : angle)
  | RRe (a : cterm) | RIm (a : cterm) | RMod2 (a : cterm) | RMod (a : cterm)
  | RSame (a b : cterm) (indicator cofactor : series)
with cterm :=
  CReal (a : rterm) | CI | CVar (i : positive) | CZeta (n : positive) | CCis (a : angle)
  | CAdd (a b : cterm) | CSub (a b : cterm) | COpp (a : cterm) | CMul (a b : cterm)
  | CDiv (a b : cterm) | CPow (a : cterm) (n : N) | CConj (a : cterm).
Scheme rterm_induction := Induction for rterm Sort Prop
  with cterm_induction := Induction for cterm Sort Prop.
Combined Scheme term_induction from rterm_induction, cterm_induction.
Inductive formula :=
  FLe (a b : rterm) | FLt (a b : rterm) | FGe (a b : rterm) | FGt (a b : rterm)
  | FEq (a b : rterm) | FNe (a b : rterm) | FSame (a b : cterm) | FApart (a b : cterm).

Section Meaning.
Variable v : list C.
Fixpoint angle_at (a : angle) : R :=
  match a with
  | AVar i => Re (item v C0 i) | APi => PI | APiTimes i => PI * Re (item v C0 i) | AZero => 0
  | APiBy k => PI * IZR k
  | AArctan a b => 2 * atan (IZR a / IZR (Zpos b))
  | AAdd a b => angle_at a + angle_at b | ASub a b => angle_at a - angle_at b
  | AOpp a => - angle_at a
  | ATimes k a => IZR k * angle_at a | AOver a n => angle_at a / IZR (Zpos n)
  end.
Fixpoint real_at (e : rterm) : R :=
  match e with
  | RInt z => IZR z | RVar i => Re (item v C0 i)
  | RAdd a b => real_at a + real_at b | RSub a b => real_at a - real_at b | ROpp a => - real_at a
  | RMul a b => real_at a * real_at b | RDiv a b => real_at a / real_at b
  | RPow a n => real_at a ^ n | RSqrt a => sqrt (real_at a) | RAbs a => Rabs (real_at a)
  | RMax a b => Rmax (real_at a) (real_at b) | RMin a b => Rmin (real_at a) (real_at b)
  | RCos a => cos (angle_at a) | RSin a => sin (angle_at a)
  | RRe a => Re (complex_at a) | RIm a => Im (complex_at a)
  | RMod2 a => Cmod2 (complex_at a) | RMod a => Cmod (complex_at a)
  | RSame a b _ _ => same (complex_at a) (complex_at b)
  end
with complex_at (e : cterm) : C :=
  match e with
  | CReal a => RtoC (real_at a) | CI => Ci | CVar i => item v C0 i | CZeta n => zeta (Zpos n)
  | CCis a => cis (angle_at a)
  | CAdd a b => Cplus (complex_at a) (complex_at b)
  | CSub a b => Cminus (complex_at a) (complex_at b) | COpp a => Copp (complex_at a)
  | CMul a b => Cmult (complex_at a) (complex_at b) | CDiv a b => Cdiv (complex_at a) (complex_at b)
  | CPow a n => Cpow (complex_at a) n | CConj a => Cconj (complex_at a)
  end.
Definition is_true_at (f : formula) : Prop :=
  match f with
  | FLe a b => real_at a <= real_at b | FLt a b => real_at a < real_at b
  | FGe a b => real_at a >= real_at b | FGt a b => real_at a > real_at b
  | FEq a b => real_at a = real_at b | FNe a b => real_at a <> real_at b
  | FSame a b => complex_at a = complex_at b | FApart a b => complex_at a <> complex_at b
  end.
End Meaning.
Global Strategy expand [angle_at real_at complex_at is_true_at member members item].

(* (true, p, w) says that w is the root of p, and (false, p, w) that it is the inverse. *)
Definition name := (bool * series * series)%type.
Definition operation (root : bool) := if root then sqrt else Rinv.
Definition is_named u (n : name) : Prop :=
  eval u (snd n) = operation (fst (fst n)) (Re (eval u (snd (fst n)))).
Definition bind {A B} (a : option A) (f : A -> option B) := match a with Some x => f x | _ => None end.
Notation "p <- a ;; b" := (bind a (fun p => b)) (at level 61, a at next level, right associativity).

Section Expansion.
Variables (D : list domain) (guesses : list series) (names : list name).
Let K := kinds_of D.
Definition half_turns (q : Q) : option series :=
  let r := Qred (q * (1 # 2)) in
  c <- root (Qden r) ;; Some (power K (constant c) (Qnum r)).
Definition whole_power (p : series) (q : Q) : option series :=
  let r := Qred q in match Qden r with xH => Some (power K p (Qnum r)) | _ => None end.
Definition bit i := scale half (sub (constant one) (variable i)).
Definition slope_unit (a : Z) (b : positive) : series :=
  let z := constant (plus (of_Z (Zpos b)) (times imaginary (of_Z a))) in
  scale (of_Q (/ inject_Z (a * a + Zpos b * Zpos b))) (mul K z z).
(* cis (q * the angle) *)
Fixpoint phase (q : Q) (a : angle) : option series :=
  match a with
  | AVar i =>
    match item D Reals i with Angle n => whole_power (variable i) (q * (Zpos n # 1)) | _ => None end
  | APi => half_turns q
  | APiTimes i =>
    match item D Reals i with
    | Residue n => whole_power (variable i) (q * (Zpos n # 2))
    | Bit => c <- half_turns q ;; Some (add (constant one) (mul K (bit i) (sub c (constant one))))
    | _ => None
    end
  | APiBy k => half_turns (q * (k # 1))
  | AZero => Some (constant one)
  | AArctan a b => whole_power (slope_unit a b) q
  | AAdd a b => x <- phase q a ;; y <- phase q b ;; Some (mul K x y)
  | ASub a b => x <- phase q a ;; y <- phase (- q) b ;; Some (mul K x y)
  | AOpp a => phase (- q) a
  | ATimes k a => phase (q * (k # 1)) a
  | AOver a n => phase (q * (1 # n)) a
  end.

Definition named (root : bool) (p : series) : option series :=
  n <- find (fun n => if Bool.eqb (fst (fst n)) root then equal (snd (fst n)) p else false) names ;;
  Some (snd n).
Definition inverse_of (p : series) : option series :=
  let candidates := match p with
    | [(m, c)] => constant (rational (BigQ.inv_norm (estimate c)))
                  :: map (mul K (conjugate K p)) guesses ++ guesses
    | _ => []
    end in
  match find (fun g => equal (mul K g p) (constant one)) candidates with
  | Some g => Some g | None => named false p
  end.
Definition root_of (p : series) : option series :=
  match named true p with
  | Some w => Some w
  | None => g <- find (fun g => below K false (opp g) && equal (mul K (re K g) (re K g)) p) guesses ;;
            Some (re K g)
  end.
Definition norm p := mul K (conjugate K p) p.
Definition im p := re K (scale imaginary (opp p)).
Definition complex_inverse (p : series) : option series :=
  if equal p (re K p) then inverse_of p else w <- inverse_of (norm p) ;; Some (mul K (conjugate K p) w).
Definition extremum (f : series -> series -> series) p q : option series :=
  d <- root_of (mul K (sub p q) (sub p q)) ;; Some (scale half (f (add p q) d)).
Fixpoint expand (e : rterm) : option series :=
  match e with
  | RInt z => Some (constant (of_Z z))
  | RVar i =>
    match item D Reals i with Reals | Sign => Some (variable i) | Bit => Some (bit i) | _ => None end
  | RAdd a b => p <- expand a ;; q <- expand b ;; Some (add p q)
  | RSub a b => p <- expand a ;; q <- expand b ;; Some (sub p q)
  | ROpp a => p <- expand a ;; Some (opp p)
  | RMul a b => p <- expand a ;; q <- expand b ;; Some (mul K p q)
  | RDiv a b => p <- expand a ;; q <- expand b ;; w <- inverse_of q ;; Some (mul K p w)
  | RPow a n => p <- expand a ;; Some (power K p (Z.of_nat n))
  | RSqrt a => p <- expand a ;; root_of p
  | RAbs a => p <- expand a ;; root_of (mul K p p)
  | RMax a b => p <- expand a ;; q <- expand b ;; extremum add p q
  | RMin a b => p <- expand a ;; q <- expand b ;; extremum sub p q
  | RCos a => p <- phase 1 a ;; Some (re K p)
  | RSin a => p <- phase 1 a ;; Some (im p)
  | RRe a => p <- expand_complex a ;; Some (re K p)
  | RIm a => p <- expand_complex a ;; Some (im p)
  | RMod2 a => p <- expand_complex a ;; Some (norm p)
  | RMod a => p <- expand_complex a ;; root_of (norm p)
  | RSame a b h g =>
    p <- expand_complex a ;; q <- expand_complex b ;;
    if equal (mul K h (sub p q)) [] && equal (add h (mul K g (sub p q))) (constant one)
    then Some h else None
  end
with expand_complex (e : cterm) : option series :=
  match e with
  | CReal a => expand a
  | CI => Some (constant imaginary)
  | CVar i => match item D Reals i with Unimodular | Roots _ => Some (variable i) | _ => None end
  | CZeta n => c <- root n ;; Some (constant c)
  | CCis a => phase 1 a
  | CAdd a b => p <- expand_complex a ;; q <- expand_complex b ;; Some (add p q)
  | CSub a b => p <- expand_complex a ;; q <- expand_complex b ;; Some (sub p q)
  | COpp a => p <- expand_complex a ;; Some (opp p)
  | CMul a b => p <- expand_complex a ;; q <- expand_complex b ;; Some (mul K p q)
  | CDiv a b =>
    p <- expand_complex a ;; q <- expand_complex b ;; w <- complex_inverse q ;; Some (mul K p w)
  | CPow a n => p <- expand_complex a ;; Some (power K p (Z.of_N n))
  | CConj a => p <- expand_complex a ;; Some (conjugate K p)
  end.
Definition compared (f : formula) : relation * cterm * cterm :=
  match f with
  | FLe b a | FGe a b => (Nonnegative, CReal a, CReal b)
  | FLt b a | FGt a b => (Positive, CReal a, CReal b)
  | FEq a b => (Zero, CReal a, CReal b) | FNe a b => (Nonzero, CReal a, CReal b)
  | FSame a b => (Zero, a, b) | FApart a b => (Nonzero, a, b)
  end.
Definition fact_of (f : formula) : fact :=
  let '(r, a, b) := compared f in
  match expand_complex (CSub a b) with Some p => (r, p) | None => nothing end.

Variable v : list C.
Hypotheses (M : members D v) (N : Forall (is_named (point_of D v)) names).
Let u := point_of D v.
Let U : fits K u := point_fits D v M.
Definition gives (z : C) (p : option series) := match p with Some s => eval u s = z | None => True end.
Lemma gives_bind z w a f : gives w a -> (forall p, eval u p = w -> gives z (f p)) -> gives z (bind a f).
Proof. destruct a; cbn; auto. Qed.
Lemma gives_eq z w p : gives z p -> z = w -> gives w p. Proof. now intros ? <-. Qed.
Ltac step H := eapply gives_bind; [apply H | let E := fresh "E" in intros ? E].
Ltac evaluate :=
  cbn [gives]; unfold norm, im, bit;
  repeat first [rewrite add_ok | rewrite sub_ok | rewrite opp_ok | rewrite scale_ok
    | rewrite (mul_ok K u U) | rewrite (re_ok K u U) | rewrite (conjugate_ok K u U)
    | rewrite (power_ok K u U) | rewrite constant_ok | rewrite variable_ok];
  repeat match goal with E : eval u _ = _ |- _ => rewrite E end;
  rewrite ?one_ok, ?half_ok, ?imaginary_ok.

Lemma reduced_ok q : Q2R q = IZR (Qnum (Qred q)) / IZR (Zpos (Qden (Qred q))).
Proof. symmetry; apply (Qeq_eqR (Qred q)), Qred_correct. Qed.
Lemma half_turns_ok q : gives (cis (Q2R q * PI)) (half_turns q).
Proof.
  unfold half_turns; destruct (root _) eqn:E; [cbn [bind]; evaluate | exact I].
  rewrite (root_ok _ _ E); unfold zeta; rewrite zpow_cis; f_equal.
  generalize (reduced_ok (q * (1 # 2))); rewrite Q2R_mult; change (Q2R (1 # 2)) with (1 / 2).
  intros H; transitivity (Q2R q * (1 / 2) * (2 * PI)); [rewrite H |]; unfold Rdiv; [ring | field].
Qed.
Lemma whole_power_ok p q t : eval u p = cis t -> gives (cis (Q2R q * t)) (whole_power p q).
Proof.
  intros E; unfold whole_power; rewrite reduced_ok; destruct (Qden (Qred q)); try exact I.
  evaluate; rewrite zpow_cis; f_equal; field.
Qed.
Lemma slope_unit_ok a b : eval u (slope_unit a b) = cis (2 * atan (IZR a / IZR (Zpos b))).
Proof.
  unfold slope_unit, of_Q; evaluate; rewrite rational_ok, real_of, Q2R_inv by (unfold Qeq; cbn; nia).
  rewrite plus_ok, times_ok, imaginary_ok, !of_Z_ok; unfold Q2R; cbn [Qnum Qden inject_Z].
  rewrite plus_IZR, !mult_IZR; assert (B : 0 < IZR (Zpos b)) by now apply IZR_lt.
  revert B; generalize (IZR a) (IZR (Zpos b)); intros x y B; set (s := x / y).
  assert (S : 0 < 1 + s * s) by (generalize (Rle_0_sqr s); unfold Rsqr; lra).
  transitivity (complex ((1 - s * s) / (1 + s * s)) (2 * s / (1 + s * s))).
  - apply C_eq; parts; unfold s; field; split; nra.
  - rewrite <- (sqrt_sqrt (1 + s * s)) by lra; apply sqrt_lt_R0 in S.
    apply C_eq; parts; rewrite ?cos_2a, ?sin_2a, cos_atan, sin_atan; unfold Rsqr; field; lra.
Qed.
Lemma phase_ok a q : gives (cis (Q2R q * angle_at v a)) (phase q a).
Proof.
  revert q; induction a; intros q; cbn [phase angle_at].
  - assert (E := variable_ok u i); unfold u at 2, point_of in E.
    destruct (item D Reals i); try exact I; eapply gives_eq; [apply whole_power_ok, E | f_equal].
    rewrite Q2R_mult; unfold Q2R at 2; cbn [Qnum Qden]; field; now apply not_0_IZR.
  - apply half_turns_ok.
  - assert (E := variable_ok u i); unfold u at 2, point_of in E; assert (B := member_item D v i M).
    destruct (item D Reals i); try exact I.
    + step half_turns_ok; rewrite variable_ok in E; evaluate; rewrite E; cbn [generator].
      destruct B as [-> | ->]; rewrite ?Rmult_0_r, ?Rmult_1_r, ?cis_0; apply C_eq; parts; field.
    + eapply gives_eq; [apply whole_power_ok, E | f_equal].
      rewrite Q2R_mult; unfold Q2R at 2; cbn [Qnum Qden]; field; now apply not_0_IZR.
  - eapply gives_eq; [apply half_turns_ok | rewrite Q2R_mult; f_equal; unfold Q2R at 2; cbn; field].
  - evaluate; now rewrite Rmult_0_r, cis_0.
  - apply whole_power_ok, slope_unit_ok.
  - step IHa1; step IHa2; evaluate; rewrite <- cis_plus; f_equal; ring.
  - step IHa1; step IHa2; evaluate; rewrite <- cis_plus, Q2R_opp; f_equal; ring.
  - eapply gives_eq; [apply IHa | rewrite Q2R_opp; f_equal; ring].
  - eapply gives_eq; [apply IHa | rewrite Q2R_mult; f_equal; unfold Q2R at 2; cbn; field].
  - eapply gives_eq; [apply IHa | rewrite Q2R_mult; f_equal; unfold Q2R at 2, Rdiv; cbn; ring].
Qed.
Lemma cis_ok a : gives (cis (angle_at v a)) (phase 1 a).
Proof. eapply gives_eq; [apply phase_ok | now rewrite RMicromega.Q2R_1, Rmult_1_l]. Qed.

Lemma named_ok r p (x : R) : eval u p = x -> gives (operation r x) (named r p).
Proof.
  intros E; unfold named; destruct (find _ _) as [n |] eqn:F; [| exact I].
  apply find_some in F as [J F]; apply (proj1 (Forall_forall _ _) N) in J.
  destruct (Bool.eqb _ r) eqn:B; [apply Bool.eqb_prop in B | discriminate].
  apply (equal_ok u) in F; unfold is_named in J; fold u in J; now rewrite B, F, E in J.
Qed.
Lemma inverse_of_ok p (x : R) : eval u p = x -> gives (RtoC (/ x)) (inverse_of p).
Proof.
  intros E; unfold inverse_of; destruct (find _ _) as [g |] eqn:F; [| now apply (named_ok false)].
  apply find_some, proj2, (equal_ok u) in F; revert F; evaluate; intros F.
  assert (X : x <> 0) by (intros ->; apply (f_equal Re) in F; parts; lra).
  transitivity (eval u g * x * RtoC (/ x))%C; [apply C_eq; parts; now field | rewrite F; ring].
Qed.
Lemma root_of_ok p (x : R) : eval u p = x -> gives (sqrt x) (root_of p).
Proof.
  intros E; generalize (named_ok true p x E); unfold root_of.
  destruct (named true p); [exact (fun H => H) | intros _].
  destruct (find _ _) as [g |] eqn:F; [cbn [bind] | exact I].
  apply find_some, proj2, andb_prop in F as [B%(below_ok K u _ _ U) F%(equal_ok u)].
  revert B F; evaluate; rewrite <- real_mult; intros B [= <-]; rewrite sqrt_square; parts; auto; lra.
Qed.
Lemma modulus_ok p (x : R) : eval u p = x -> gives (Rabs x) (root_of (mul K p p)).
Proof. intros E; rewrite <- sqrt_Rsqr_abs; apply root_of_ok; evaluate; unfold Rsqr; by_parts. Qed.
Lemma norm_ok p : eval u (norm p) = Cmod2 (eval u p).
Proof. evaluate; apply conj_times. Qed.
Lemma complex_inverse_ok p : gives (Cinv (eval u p)) (complex_inverse p).
Proof.
  unfold complex_inverse, Cinv; destruct (equal _ _) eqn:E.
  - apply (equal_ok u) in E; rewrite (re_ok K u U) in E; eapply gives_eq; [apply inverse_of_ok, E |].
    rewrite E at 2 3; generalize (Re (eval u p)); intros x; unfold Cmod2; parts.
    destruct (Req_dec x 0) as [-> | X]; [rewrite Rinv_0; by_parts | apply C_eq; parts; now field].
  - clear E; step (inverse_of_ok _ _ (norm_ok p)); now evaluate.
Qed.
Lemma expand_ok : (forall e, gives (real_at v e) (expand e))
               /\ (forall e, gives (complex_at v e) (expand_complex e)).
Proof.
  apply term_induction; intros; cbn [expand expand_complex real_at complex_at];
    fold (real_at v) (complex_at v); auto using cis_ok;
    repeat match goal with H : gives _ ?a |- gives _ (bind ?a _) => step H; clear H end;
    try step cis_ok; try solve [evaluate; by_parts].
  - evaluate; apply of_Z_ok.
  - destruct (item D Reals i) eqn:E; try exact I; evaluate; unfold u, point_of; rewrite E; try easy.
    apply C_eq; cbn [generator]; parts; field.
  - step (inverse_of_ok _ _ E0); evaluate; unfold Rdiv; by_parts.
  - evaluate; now rewrite zpow_nat, npow_real.
  - now apply root_of_ok.
  - now apply modulus_ok.
  - eapply gives_bind; [apply (modulus_ok _ (real_at v a - real_at v b)); evaluate; by_parts |].
    intros d F; evaluate; unfold Rmax, Rabs; destruct Rle_dec, Rcase_abs; apply C_eq; parts; lra.
  - eapply gives_bind; [apply (modulus_ok _ (real_at v a - real_at v b)); evaluate; by_parts |].
    intros d F; evaluate; unfold Rmin, Rabs; destruct Rle_dec, Rcase_abs; apply C_eq; parts; lra.
  - rewrite <- E; apply root_of_ok, norm_ok.
  - destruct (_ && _) eqn:F; [| exact I]; apply andb_prop in F as [A%(equal_ok u) B%(equal_ok u)].
    revert A B; evaluate; unfold same; intros A B; destruct Req_EM_T as [Z%mod2_zero | Z].
    + rewrite <- B, Z; ring.
    + destruct (integral _ _ A) as [? | F]; [easy |]; destruct Z; rewrite F; unfold Cmod2; parts; ring.
  - destruct (item D Reals i) eqn:E; try exact I; evaluate; unfold u, point_of; now rewrite E.
  - destruct (root n) eqn:E; [cbn [bind]; evaluate; now apply root_ok | exact I].
  - step complex_inverse_ok; now evaluate.
  - evaluate; now rewrite Cpow_npow, <- zpow_nat, N_nat_Z.
Qed.
Lemma fact_of_ok f : is_true_at v f -> holds u (fact_of f).
Proof.
  intros T; unfold fact_of; destruct (compared f) as [[r a] b] eqn:F.
  generalize (proj2 expand_ok (CSub a b)); destruct (expand_complex _); auto; claim; intros ->.
  change (has r (complex_at v a - complex_at v b)).
  assert (S : forall x y : R, (x - y)%C = RtoC (x - y)) by (intros; by_parts).
  destruct f; injection F as <- <- <-; cbn [is_true_at has complex_at] in *; fold (real_at v) in *.
  1-4: rewrite S; eexists; split; [reflexivity | lra].
  1, 3: rewrite T; ring.
  - now intros [= E]%minus_zero.
  - now intros E%minus_zero.
Qed.
End Expansion.

Definition negation (f : formula) : formula :=
  match f with
  | FLe a b => FGt a b | FLt a b => FGe a b | FGe a b => FLt a b | FGt a b => FLe a b
  | FEq a b => FNe a b | FNe a b => FEq a b | FSame a b => FApart a b | FApart a b => FSame a b
  end.
Lemma negation_ok v f : ~ is_true_at v (negation f) -> is_true_at v f.
Proof.
  destruct f; cbn [negation is_true_at]; try lra; auto; intros H; apply minus_zero, mod2_zero.
  destruct (Req_dec (Cmod2 (complex_at v a - complex_at v b)) 0) as [| E]; [easy |].
  destruct H; intros H; apply E; rewrite H; unfold Cmod2; parts; ring.
Qed.

(* A premise gives fact k, and a root gives the next one too. [exists_] refutes fact 1, which says
   that the radicand is negative, or that the square of the denominator is not positive. *)
Inductive premise :=
  | Given (k : positive) (f : formula)
  | IsRoot (k i : positive) (e : rterm) (exists_ : refutation)
  | IsInverse (k i : positive) (e : rterm) (exists_ : refutation).
Definition premise_at v (p : premise) : Prop :=
  match p with
  | Given _ f => is_true_at v f
  | IsRoot _ i e _ => real_at v (RVar i) = sqrt (real_at v e)
  | IsInverse _ i e _ => real_at v (RVar i) = / real_at v e
  end.
Fixpoint entails v (l : list premise) (f : formula) : Prop :=
  match l with [] => is_true_at v f | p :: r => premise_at v p -> entails v r f end.
Global Strategy expand [premise_at entails].
Fixpoint check D guesses (l : list premise) (f : formula) (proof : refutation) names G : bool :=
  let fact := fact_of D guesses names in
  let refuted r f := refute r (kinds_of D) ((xH, fact f) :: G) in
  let continue r root i e new :=
    match expand D guesses names e, expand D guesses names (RVar i) with
    | Some p, Some w => check D guesses r f proof ((root, p, w) :: names) (new ++ G)
    | _, _ => false
    end in
  match l with
  | [] => refuted proof (negation f)
  | Given k g :: r => check D guesses r f proof names ((k, fact g) :: G)
  | IsRoot k i e side :: r =>
    refuted side (FLt e (RInt 0)) && continue r true i e
      [(k, fact (FEq (RMul (RVar i) (RVar i)) e)); (Pos.succ k, fact (FGe (RVar i) (RInt 0)))]
  | IsInverse k i e side :: r =>
    refuted side (FLe (RMul e e) (RInt 0)) && continue r false i e
      [(k, fact (FEq (RMul (RVar i) e) (RInt 1)))]
  end.
Theorem sound D guesses l f proof :
  check D guesses l f proof [] [] = true -> forall v, members D v -> entails v l f.
Proof.
  intros H v M; revert H; set (u := point_of D v).
  generalize (Forall_nil _ : Forall (is_named u) []) (Forall_nil _ : meets u []).
  generalize (@nil name) (@nil (positive * fact)).
  assert (R : forall names G r g, Forall (is_named u) names -> meets u G ->
    refute r (kinds_of D) ((xH, fact_of D guesses names g) :: G) = true -> ~ is_true_at v g).
  { intros names G r g N S H T; revert H; apply (refute_ok _ _ _ u (point_fits D v M)).
    apply meets_cons; [now apply fact_of_ok | easy]. }
  induction l as [| [k g | k i e side | k i e side] l IH]; intros names G N S;
    cbn [check entails premise_at].
  - intros H; eapply negation_ok, R; eauto.
  - intros H T; revert H; apply IH, meets_cons; [easy | now apply fact_of_ok | easy].
  - intros [A H]%andb_prop T; apply (R _ _ _ _ N S) in A; change (~ real_at v e < 0) in A; revert H.
    generalize (proj1 (expand_ok D guesses names v M N)); intros X; generalize (X e) (X (RVar i)).
    do 2 (destruct (expand _ _ _ _); try discriminate); intros P W; apply IH.
    + constructor; auto; unfold is_named, u; cbn [fst snd gives] in *; now rewrite W, P, T.
    + do 2 try apply meets_cons; auto; apply fact_of_ok; auto.
      * change (real_at v (RVar i) * real_at v (RVar i) = real_at v e); rewrite T; apply sqrt_sqrt; lra.
      * change (real_at v (RVar i) >= 0); rewrite T; apply Rle_ge, sqrt_pos.
  - intros [A H]%andb_prop T; apply (R _ _ _ _ N S) in A; change (~ real_at v e * real_at v e <= 0) in A; revert H.
    generalize (proj1 (expand_ok D guesses names v M N)); intros X; generalize (X e) (X (RVar i)).
    do 2 (destruct (expand _ _ _ _); try discriminate); intros P W; apply IH.
    + constructor; auto; unfold is_named, u; cbn [fst snd gives] in *; now rewrite W, P, T.
    + apply meets_cons; auto; apply fact_of_ok; auto.
      change (real_at v (RVar i) * real_at v e = 1); rewrite T; apply Rinv_l.
      intros Z; rewrite Z in A; lra.
Qed.
