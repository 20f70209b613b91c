(* Sparse series in real variables and unit complex numbers, with exact coefficients.
   Sorting only makes equal series look alike: no lemma depends on it. *)
Definition of_Q (q : Q) : number := rational (BigQ.of_Q q).
Definition of_Z (z : Z) : number := rational (BigQ.Qz (BigZ.of_Z z)).
Definition zero := of_Z 0.
Definition one := of_Z 1.
Definition two := of_Z 2.
Definition minus_one := of_Z (-1).
Definition half := of_Q (1 # 2).
Lemma of_Z_ok z : value (of_Z z) = IZR z.
Proof.
  unfold of_Z; rewrite rational_ok; unfold real; cbn [BigQ.to_Q]; rewrite BigZ.spec_of_Z.
  f_equal; unfold Q2R; cbn; field.
Qed.
Lemma half_ok : value half = RtoC (/ 2).
Proof. unfold half, of_Q; rewrite rational_ok, real_of; f_equal; apply Rmult_1_l. Qed.
Lemma zero_ok : value zero = C0. Proof. apply of_Z_ok. Qed.
Lemma one_ok : value one = C1. Proof. apply of_Z_ok. Qed.
Lemma two_ok : value two = RtoC 2. Proof. apply of_Z_ok. Qed.
Lemma minus_one_ok : value minus_one = Copp C1.
Proof. unfold minus_one; rewrite of_Z_ok; by_parts. Qed.
Global Opaque zero one two minus_one half.

Definition nonnegative c := match decide c with Some Eq | Some Gt => true | _ => false end.
Definition is_positive c := match decide c with Some Gt => true | _ => false end.
Lemma nonnegative_ok c : nonnegative c = true -> 0 <= Re (value c).
Proof.
  unfold nonnegative; generalize (decide_ok c); destruct (decide c) as [[] |]; try easy;
    intros H _; specialize (H _ eq_refl); [now right | now left].
Qed.
Lemma is_positive_ok c : is_positive c = true -> 0 < Re (value c).
Proof.
  unfold is_positive; generalize (decide_ok c Gt); destruct (decide c) as [[] |]; auto; easy.
Qed.

(* The real part of [size c] is at least |Re c| + |Im c|. *)
Definition magnitude c :=
  match decide c with
  | Some Lt => times minus_one c
  | Some _ => c
  | None => plus one (times (bar c) c)
  end.
Definition size c := plus (magnitude c) (magnitude (times imaginary c)).
Lemma magnitude_ok c : - Re (value (magnitude c)) <= Re (value c) <= Re (value (magnitude c)).
Proof.
  unfold magnitude; generalize (decide_ok c); destruct (decide c) as [s |]; intros H.
  - specialize (H s eq_refl); destruct s; rewrite ?times_ok, ?minus_one_ok; parts; lra.
  - rewrite plus_ok, times_ok, bar_ok, one_ok; destruct (value c) as [a b]; parts.
    generalize (Rle_0_sqr (a + 1)) (Rle_0_sqr (a - 1)) (Rle_0_sqr a) (Rle_0_sqr b).
    unfold Rsqr; lra.
Qed.
Lemma size_ok c z r : - r <= Re z <= r -> - r <= Im z <= r ->
  - (Re (value (size c)) * r) <= Re (value c * z).
Proof.
  assert (B : forall m a x, - m <= a <= m -> - r <= x <= r -> - (m * r) <= a * x).
  { intros m a x A X; generalize (Rmult_le_pos (m - a) (r - x)) (Rmult_le_pos (m + a) (r + x)).
    lra. }
  intros X Y; generalize (B _ _ _ (magnitude_ok c) X) (B _ _ _ (magnitude_ok (times imaginary c)) Y).
  unfold size; rewrite plus_ok, times_ok, imaginary_ok; parts; lra.
Qed.

Inductive kind := Line | Circle | Cyclic (n : positive).
Definition kinds := positive -> kind.
Definition point := positive -> C.
Definition belongs (k : kind) (z : C) : Prop :=
  match k with
  | Line => Cconj z = z | Circle => Cmod2 z = 1 | Cyclic n => zpow z (Zpos n) = C1
  end.
Definition fits (K : kinds) (u : point) : Prop := forall i, belongs (K i) (u i).

Inductive monomial := Unit | Factor (i : positive) (e : Z) (rest : monomial).
Definition series := list (monomial * number).
Fixpoint monomial_at (u : point) (m : monomial) : C :=
  match m with Unit => C1 | Factor i e r => zpow (u i) e * monomial_at u r end.
Fixpoint eval (u : point) (p : series) : C :=
  match p with [] => C0 | (m, c) :: r => value c * monomial_at u m + eval u r end.

Fixpoint order (m n : monomial) : comparison :=
  match m, n with
  | Unit, Unit => Eq | Unit, _ => Lt | _, Unit => Gt
  | Factor i e r, Factor j f s =>
    match Pos.compare i j with
    | Eq => match Z.compare e f with Eq => order r s | c => c end
    | c => c
    end
  end.
Lemma order_ok m n : order m n = Eq -> m = n.
Proof.
  revert n; induction m as [| i e r IH]; intros [| j f s]; try easy; cbn.
  destruct (Pos.compare_spec i j), (Z.compare_spec e f); try easy; intros E.
  now subst; rewrite (IH _ E).
Qed.

Definition term m c (rest : series) : series := if is_zero c then rest else (m, c) :: rest.
Fixpoint add (p : series) : series -> series :=
  match p with
  | [] => fun q => q
  | (m, c) as s :: p' => fix merge q :=
    match q with
    | [] => p
    | (n, d) as t :: q' =>
      match order m n with
      | Lt => s :: add p' q | Gt => t :: merge q' | Eq => term m (plus c d) (add p' q')
      end
    end
  end.
(* Many series are summed as in a merge sort, on a stack that counts in binary. *)
Fixpoint push (p : series) (stack : list series) : list series :=
  match stack with [] => [p] | [] :: s => p :: s | q :: s => [] :: push (add q p) s end.
Definition total {A} (f : A -> series) (l : list A) : series :=
  fold_left add (fold_left (fun stack a => push (f a) stack) l []) [].
Definition constant c : series := term Unit c [].
Definition variable i : series := [(Factor i 1 Unit, one)].
Definition scale c (p : series) : series :=
  if is_zero c then [] else map (fun t => (fst t, times c (snd t))) p.
Definition opp := scale minus_one.
Definition sub p q := add p (opp q).
Definition equal p q : bool := match sub p q with [] => true | _ => false end.

Fixpoint sum {A} (f : A -> C) (l : list A) : C :=
  match l with [] => C0 | a :: r => f a + sum f r end.

Section Additive.
Variable u : point.
Lemma term_ok m c r : eval u (term m c r) = (value c * monomial_at u m + eval u r)%C.
Proof.
  unfold term; destruct (is_zero c) eqn:E; [rewrite (is_zero_ok _ E); ring | easy].
Qed.
Lemma add_ok p q : eval u (add p q) = (eval u p + eval u q)%C.
Proof.
  revert q; induction p as [| [m c] p IH]; intros q; [cbn; ring |].
  induction q as [| [n d] q IHq]; [cbn; ring |].
  cbn [add] in *; destruct (order m n) eqn:E.
  - rewrite term_ok, IH, plus_ok, (order_ok _ _ E); cbn [eval]; ring.
  - cbn [eval]; rewrite IH; cbn [eval]; ring.
  - cbn [eval]; rewrite IHq; cbn [eval]; ring.
Qed.
Lemma total_ok {A} (f : A -> series) l : eval u (total f l) = sum (fun a => eval u (f a)) l.
Proof.
  assert (P : forall s p, sum (eval u) (push p s) = (eval u p + sum (eval u) s)%C).
  { induction s as [| [| t q] s IH]; intros p; cbn [push sum]; rewrite ?IH, ?add_ok;
      cbn [eval]; ring. }
  assert (F : forall s p, eval u (fold_left add s p) = (eval u p + sum (eval u) s)%C).
  { induction s; intros p; cbn [fold_left sum]; rewrite ?IHs, ?add_ok; ring. }
  assert (G : forall s, sum (eval u) (fold_left (fun s a => push (f a) s) l s)
                        = (sum (eval u) s + sum (fun a => eval u (f a)) l)%C).
  { induction l; intros s; cbn [fold_left sum]; rewrite ?IHl, ?P; ring. }
  unfold total; rewrite F, G; cbn [eval sum]; ring.
Qed.
Lemma constant_ok c : eval u (constant c) = value c.
Proof. unfold constant; rewrite term_ok; cbn [eval monomial_at]; ring. Qed.
Lemma variable_ok i : eval u (variable i) = u i.
Proof. cbn [variable eval monomial_at]; rewrite one_ok, zpow_1; ring. Qed.
Lemma scale_ok c p : eval u (scale c p) = (value c * eval u p)%C.
Proof.
  unfold scale; destruct (is_zero c) eqn:E; [rewrite (is_zero_ok _ E); cbn; ring |].
  induction p as [| [m d] p IH]; cbn [map eval fst snd]; rewrite ?IH, ?times_ok; ring.
Qed.
Lemma opp_ok p : eval u (opp p) = (- eval u p)%C.
Proof. unfold opp; rewrite scale_ok, minus_one_ok; ring. Qed.
Lemma sub_ok p q : eval u (sub p q) = (eval u p - eval u q)%C.
Proof. unfold sub; now rewrite add_ok, opp_ok. Qed.
Lemma equal_ok p q : equal p q = true -> eval u p = eval u q.
Proof.
  unfold equal; intros E; apply minus_zero; rewrite <- sub_ok; now destruct (sub p q).
Qed.
End Additive.

Section Multiplicative.
Variable K : kinds.
Definition factor i e rest := match e with Z0 => rest | _ => Factor i e rest end.
Definition join i (e f : Z) : Z :=
  match K i with Line => Z.abs e + Z.abs f | Circle => e + f | Cyclic n => (e + f) mod Zpos n end.
Fixpoint multiply (m : monomial) : monomial -> monomial :=
  match m with
  | Unit => fun n => n
  | Factor i e r => fix merge n :=
    match n with
    | Unit => m
    | Factor j f s =>
      match Pos.compare i j with
      | Lt => Factor i e (multiply r n) | Gt => Factor j f (merge s)
      | Eq => factor i (join i e f) (multiply r s)
      end
    end
  end.
Fixpoint reflected (m : monomial) : monomial :=
  match m with Unit => Unit | Factor i e r => factor i (join i (- e) 0) (reflected r) end.
Definition mul (p q : series) : series :=
  total (fun s => total (fun t => [(multiply (fst s) (fst t), times (snd s) (snd t))]) q) p.
Definition conjugate : series -> series := total (fun t => [(reflected (fst t), bar (snd t))]).
Definition re (p : series) : series := scale half (add p (conjugate p)).
Fixpoint positive_power (p : series) (n : positive) : series :=
  match n with
  | xH => p
  | xO k => let q := positive_power p k in mul q q
  | xI k => let q := positive_power p k in mul p (mul q q)
  end.
Definition power (p : series) (e : Z) : series :=
  match e with
  | Z0 => constant one | Zpos n => positive_power p n | Zneg n => conjugate (positive_power p n)
  end.

Variable u : point.
Hypothesis U : fits K u.
Lemma factor_ok i e r : monomial_at u (factor i e r) = (zpow (u i) e * monomial_at u r)%C.
Proof. destruct e; try easy; rewrite zpow_0; cbn; ring. Qed.
Lemma join_ok i e f : zpow (u i) (join i e f) = (zpow (u i) e * zpow (u i) f)%C.
Proof.
  unfold join; generalize (U i); destruct (K i); cbn [belongs]; intros H.
  - rewrite !zpow_real, <- npow_add by easy; f_equal; lia.
  - now apply zpow_add.
  - rewrite zpow_mod, zpow_add; eauto using root_unit.
Qed.
Lemma multiply_ok m n : monomial_at u (multiply m n) = (monomial_at u m * monomial_at u n)%C.
Proof.
  revert n; induction m as [| i e r IH]; intros n; [cbn; ring |].
  induction n as [| j f s IHs]; [cbn; ring |].
  cbn [multiply] in *; destruct (Pos.compare_spec i j) as [-> | _ | _].
  - rewrite factor_ok, join_ok, IH; cbn [monomial_at]; ring.
  - cbn [monomial_at]; rewrite IH; cbn [monomial_at]; ring.
  - cbn [monomial_at]; rewrite IHs; cbn [monomial_at]; ring.
Qed.
Lemma mul_ok p q : eval u (mul p q) = (eval u p * eval u q)%C.
Proof.
  unfold mul; rewrite total_ok; induction p as [| [m c] p IH]; cbn [sum eval fst snd]; [ring |].
  rewrite IH, total_ok, (Rdistr_l C_ring); f_equal; clear IH.
  induction q as [| [n d] q IH]; cbn [sum eval fst snd] in *;
    rewrite ?IH, ?multiply_ok, ?times_ok; ring.
Qed.
Lemma conjugate_ok p : eval u (conjugate p) = Cconj (eval u p).
Proof.
  assert (M : forall m, monomial_at u (reflected m) = Cconj (monomial_at u m)).
  { induction m; cbn [reflected monomial_at]; [now rewrite conj_real |].
    rewrite factor_ok, join_ok, zpow_0, zpow_opp, IHm, conj_mult; ring. }
  unfold conjugate; rewrite total_ok; induction p as [| [m c] p IH]; cbn [sum eval fst snd] in *.
  - now rewrite conj_real.
  - rewrite IH, M, bar_ok, conj_plus, conj_mult; ring.
Qed.
Lemma re_ok p : eval u (re p) = Re (eval u p).
Proof. unfold re; rewrite scale_ok, add_ok, conjugate_ok, half_ok; apply C_eq; parts; field. Qed.
Lemma power_ok p e : eval u (power p e) = zpow (eval u p) e.
Proof.
  assert (P : forall n, eval u (positive_power p n) = zpow (eval u p) (Zpos n)).
  { intros n; rewrite zpow_pos; induction n; cbn [positive_power];
      rewrite ?mul_ok, ?IHn, <- ?npow_add, ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO; simpl;
      rewrite ?Nat.add_0_r; ring. }
  destruct e; cbn [power]; [now rewrite constant_ok, one_ok, zpow_0 | apply P |].
  now rewrite conjugate_ok, P, <- zpow_opp.
Qed.

(* A lower bound on the real part: a product of unit numbers has modulus 1. *)
Fixpoint is_character (m : monomial) : bool :=
  match m with
  | Unit => true | Factor i _ r => match K i with Line => false | _ => is_character r end
  end.
Definition least (t : monomial * number) : number :=
  match t with (Unit, c) => c | (_, c) => times minus_one (size c) end.
Definition floor (p : series) : number := fold_right (fun t => plus (least t)) zero p.
Lemma character_ok m : is_character m = true -> Cmod2 (monomial_at u m) = 1.
Proof.
  induction m as [| i e r IH]; cbn [is_character monomial_at]; [unfold Cmod2; parts; lra |].
  generalize (U i); destruct (K i); try easy; intros H E;
    rewrite mod2_mult, IH, zpow_unit, Rmult_1_r; eauto using root_unit.
Qed.
Lemma floor_ok p : forallb (fun t => is_character (fst t)) p = true ->
  Re (value (floor p)) <= Re (eval u p).
Proof.
  unfold floor; induction p as [| [m c] p IH]; cbn [forallb fold_right eval fst].
  { rewrite zero_ok; now right. }
  intros [M P]%andb_prop; rewrite plus_ok; apply Rplus_le_compat; [clear IH | auto].
  apply character_ok in M; destruct m; cbn [least]; [cbn [monomial_at]; parts; lra |].
  generalize dependent (monomial_at u (Factor i e m)); intros z M.
  assert (B : forall x y, x * x + y * y = 1 -> - (1) <= x <= 1).
  { intros x y; generalize (Rle_0_sqr (x + 1)) (Rle_0_sqr (x - 1)) (Rle_0_sqr y).
    unfold Rsqr; lra. }
  generalize (size_ok c z 1 (B _ _ M) (B _ _ (eq_trans (Rplus_comm _ _) M))).
  rewrite times_ok, minus_one_ok; parts; lra.
Qed.
End Multiplicative.
