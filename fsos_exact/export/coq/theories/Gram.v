(* A Hermitian matrix is positive semidefinite if it is a sum of matrices w* w and a diagonally
   dominant one. Matrices are given by their upper triangles, and missing entries are 0. *)
Definition vector := list number.
Fixpoint dot (w : vector) (v : list C) : C :=
  match w with [] => C0 | c :: r => value c * hd C0 v + dot r (tl v) end.
Fixpoint form (T : list vector) (v : list C) : R :=
  match T with
  | [] => 0
  | w :: r => Re (Cconj (hd C0 v) * (dot w v + dot (tl w) (tl v))) + form r (tl v)
  end.

Fixpoint zip {A} (f : A -> A -> A) (a b : list A) : list A :=
  match a, b with [], l | l, [] => l | x :: r, y :: s => f x y :: zip f r s end.
Definition stretch c : vector -> vector := map (times c).
Fixpoint outer (c : number) (w : vector) : list vector :=
  match w with
  | [] => [] | a :: r => (if is_zero a then [] else stretch (times c (bar a)) w) :: outer c r
  end.
Definition real_part c := times half (plus c (bar c)).
(* T plus the sum of c w* w, over pairs (c, w). *)
Definition accumulate (l : list (number * vector)) (T : list vector) : list vector :=
  fold_left (fun T s => zip (zip plus) T (outer (real_part (fst s)) (snd s))) l T.

Lemma dot_zip a b v : dot (zip plus a b) v = (dot a v + dot b v)%C.
Proof.
  revert b v; induction a; intros [| y b] v; cbn [zip dot]; rewrite ?IHa, ?plus_ok; ring.
Qed.
Lemma dot_stretch c w v : dot (stretch c w) v = (value c * dot w v)%C.
Proof. revert v; induction w; intros v; cbn [stretch map dot]; rewrite ?IHw, ?times_ok; ring. Qed.
Lemma tl_stretch c w : tl (stretch c w) = stretch c (tl w). Proof. now destruct w. Qed.
Lemma form_zip S T v : form (zip (zip plus) S T) v = form S v + form T v.
Proof.
  revert T v; induction S as [| a S IH]; intros [| b T] v; cbn [zip form]; try ring.
  replace (tl (zip plus a b)) with (zip plus (tl a) (tl b)) by now destruct a as [| ? []], b.
  rewrite IH, !dot_zip; parts; ring.
Qed.
Lemma form_stretch c (x : R) T v : value c = x -> form (map (stretch c) T) v = x * form T v.
Proof.
  intros E; revert v; induction T; intros v; cbn [map form]; [ring |].
  rewrite IHT, tl_stretch, !dot_stretch, E; parts; ring.
Qed.
Lemma real_part_ok c : value (real_part c) = Re (value c).
Proof. unfold real_part; rewrite times_ok, plus_ok, bar_ok, half_ok; apply C_eq; parts; field. Qed.
Lemma form_outer c (x : R) w v : value c = x -> form (outer c w) v = x * Cmod2 (dot w v).
Proof.
  intros E; unfold Cmod2; revert v; induction w as [| a w IH]; intros v; cbn [outer form].
  { cbn; ring. }
  rewrite IH; destruct (is_zero a) eqn:A.
  - cbn [dot tl]; rewrite (is_zero_ok _ A); parts; ring.
  - rewrite tl_stretch, !dot_stretch, times_ok, bar_ok, E; cbn [dot tl]; parts; ring.
Qed.
Lemma accumulate_ok (s : R) l T v : (forall c w, In (c, w) l -> 0 <= s * Re (value c)) ->
  s * form T v <= s * form (accumulate l T) v.
Proof.
  revert T; induction l as [| [c w] l IH]; intros T H; [now right |].
  eapply Rle_trans; [| apply IH; intros; eapply H; right; eauto]; cbn [fst snd].
  rewrite form_zip, (form_outer _ _ _ _ (real_part_ok c)).
  generalize (Rmult_le_pos _ _ (H c w (or_introl eq_refl)) (mod2_nonneg (dot w v))); lra.
Qed.

(* [owed] is what the rows above take from each diagonal entry. *)
Definition sum_of : vector -> number := fold_right plus zero.
Fixpoint dominant (T : list vector) (owed : vector) : bool :=
  match T with
  | [] => match owed with [] => true | _ => false end
  | w :: r =>
    let sizes := map size (tl w) in
    if nonnegative (plus (hd zero w) (times minus_one (plus (hd zero owed) (sum_of sizes))))
    then dominant r (zip plus (tl owed) sizes) else false
  end.
Definition moduli (v : list C) : list C := map (fun z => RtoC (Cmod2 z)) v.
Lemma dot_moduli w v :
  Re (dot w (moduli v))
  = Re (value (hd zero w)) * Cmod2 (hd C0 v) + Re (dot (tl w) (moduli (tl v))).
Proof.
  destruct w, v; cbn [dot hd tl moduli map]; rewrite ?zero_ok; unfold Cmod2; parts; ring.
Qed.
Lemma row_ok z w v :
  - (Re (value (sum_of (map size w))) * Cmod2 z + Re (dot (map size w) (moduli v)))
  <= 2 * Re (Cconj z * dot w v).
Proof.
  revert v; induction w as [| c w IH]; intros v; unfold sum_of; cbn [map fold_right].
  { rewrite zero_ok; cbn [dot]; parts; lra. }
  rewrite dot_moduli, plus_ok; cbn [hd tl dot]; specialize (IH (tl v)); set (y := hd C0 v).
  assert (B : - (Re (value (size c)) * (Cmod2 z + Cmod2 y)) <= Re (value c * (2 * Cconj z * y))).
  { apply size_ok; [generalize (mod2_nonneg (z + y)) (mod2_nonneg (z - y))
                   | generalize (mod2_nonneg (z + Ci * y)) (mod2_nonneg (z - Ci * y))];
      unfold Cmod2; parts; lra. }
  unfold sum_of in *; parts; lra.
Qed.
Lemma dominant_ok T owed v : dominant T owed = true -> Re (dot owed (moduli v)) <= form T v.
Proof.
  revert owed v; induction T as [| w T IH]; intros owed v; cbn [dominant form].
  { destruct owed; [now right | easy]. }
  destruct (nonnegative _) eqn:E; [| discriminate]; intros D; apply (IH _ (tl v)) in D.
  apply nonnegative_ok in E; rewrite plus_ok, times_ok, plus_ok, minus_one_ok in E.
  replace (dot w v) with (value (hd zero w) * hd C0 v + dot (tl w) (tl v))%C
    by (destruct w; cbn [dot hd tl]; rewrite ?zero_ok; ring).
  rewrite dot_zip in D; rewrite dot_moduli.
  generalize (row_ok (hd C0 v) (tl w) (tl v)) (Rmult_le_pos _ _ E (mod2_nonneg (hd C0 v))).
  clear E IH; unfold Cmod2; parts; lra.
Qed.

Definition combination (v : list series) (w : vector) : series :=
  total (fun t => scale (fst t) (snd t)) (combine w v).
Fixpoint form_rows K (T : list vector) (v : list series) : list series :=
  match T with
  | [] => []
  | w :: r => mul K (conjugate K (hd [] v)) (combination v (hd zero w :: stretch two (tl w)))
              :: form_rows K r (tl v)
  end.
Definition form_series K T v : series := re K (total (fun p => p) (form_rows K T v)).
Lemma combination_ok u v w : eval u (combination v w) = dot w (map (eval u) v).
Proof.
  unfold combination; rewrite total_ok; revert v; induction w as [| c w IH]; [easy |].
  intros [| p v]; cbn [combine sum dot map hd tl fst snd].
  - generalize (IH []); cbn [map]; intros <-; destruct w; cbn [combine sum]; ring.
  - now rewrite IH, scale_ok.
Qed.
Lemma form_series_ok K u T v : fits K u -> 0 <= form T (map (eval u) v) ->
  holds u (Nonnegative, form_series K T v).
Proof.
  intros U H; eapply real_holds; [easy | | eexists; split; [reflexivity | exact H]].
  rewrite total_ok; clear H; revert v; induction T as [| w T IH]; [easy |]; intros v.
  cbn [form_rows sum form]; cbn [Re Cplus] in *.
  rewrite IH, mul_ok, conjugate_ok, combination_ok by easy.
  replace (map (eval u) (tl v)) with (tl (map (eval u) v)) by now destruct v.
  replace (eval u (hd [] v)) with (hd C0 (map (eval u) v)) by now destruct v.
  destruct w; cbn [dot hd tl]; rewrite dot_stretch, two_ok, ?zero_ok; cbn [dot]; parts; ring.
Qed.

(* The sum of weight * |row . v|^2. *)
Definition squares_fact K v weights (W : list vector) : fact :=
  if forallb nonnegative weights
  then (Nonnegative, form_series K (accumulate (combine weights W) []) v) else nothing.
Lemma squares_ok K u v weights W : fits K u -> holds u (squares_fact K v weights W).
Proof.
  intros U; unfold squares_fact; destruct (forallb _ _) eqn:E; auto; apply form_series_ok; auto.
  rewrite <- (Rmult_1_l (form _ _)); eapply Rle_trans; [| apply accumulate_ok]; [cbn; lra |].
  intros c w H%in_combine_l; rewrite Rmult_1_l; apply nonnegative_ok; revert c H.
  now apply forallb_forall.
Qed.
Definition squares v (weights : list vector) W : derivation :=
  {| derive K _ := squares_fact K v (concat weights) W;
     derive_ok K _ u U _ := squares_ok K u v _ W U |}.

(* v* Q v, where a Q - b W* W is diagonally dominant and a, b > 0. *)
Definition gram_fact K v (Q : list vector) (a b : number) (W : list vector) : fact :=
  let excess := accumulate (map (pair (times minus_one b)) W) (map (stretch (real_part a)) Q) in
  if is_positive a && is_positive b && dominant excess []
  then (Nonnegative, form_series K Q v) else nothing.
Lemma gram_ok K u v Q a b W : fits K u -> holds u (gram_fact K v Q a b W).
Proof.
  intros U; unfold gram_fact; destruct (_ && _) eqn:E; auto; apply form_series_ok; auto.
  apply andb_prop in E as [[A%is_positive_ok B%is_positive_ok]%andb_prop D].
  apply (dominant_ok _ _ (map (eval u) v)) in D; apply (Rmult_le_reg_l _ _ _ A).
  rewrite <- (form_stretch _ _ _ _ (real_part_ok a)), Rmult_0_r; eapply Rle_trans; [exact D |].
  assert (N : forall x y, -1 * x <= -1 * y -> y <= x) by (intros; lra).
  apply N, accumulate_ok; intros c w (? & [<- _]%pair_equal_spec & _)%in_map_iff.
  rewrite times_ok, minus_one_ok; parts; lra.
Qed.
Definition gram v Q a b W : derivation :=
  {| derive K _ := gram_fact K v Q a b W; derive_ok K _ u U _ := gram_ok K u v Q a b W U |}.
