(* Forms keep their signs when the point is divided by its largest coordinate. *)
Definition among (axes : list positive) i : bool := existsb (Pos.eqb i) axes.
Definition are_lines (K : kinds) := forallb (fun i => match K i with Line => true | _ => false end).
Definition stretched axes (s : R) (u : point) : point :=
  fun i => if among axes i then (s * u i)%C else u i.
Fixpoint degree axes (m : monomial) : nat :=
  match m with
  | Unit => 0 | Factor i e r => (if among axes i then Z.abs_nat e else 0) + degree axes r
  end%nat.
Definition is_form axes d : series -> bool := forallb (fun t => Nat.eqb (degree axes (fst t)) d).
Definition survives axes (any_sign : bool) (f : fact) : bool :=
  let d := degree axes (fst (hd (Unit, one) (snd f))) in
  is_form axes d (snd f) &&
  match fst f with Zero | Nonzero => true | _ => negb any_sign || Nat.even d end.

Section Stretched.
Variables (K : kinds) (u : point) (axes : list positive).
Hypotheses (U : fits K u) (L : are_lines K axes = true).
Lemma among_line i : among axes i = true -> K i = Line /\ u i = Re (u i).
Proof.
  intros (j & I & ->%Pos.eqb_eq)%existsb_exists; generalize (U j).
  apply (proj1 (forallb_forall _ _) L) in I; destruct (K j); try easy; intros H%(f_equal Im).
  split; [easy | apply C_eq; parts; lra].
Qed.
Lemma stretched_fits s : fits K (stretched axes s u).
Proof.
  intros i; unfold stretched; destruct (among axes i) eqn:E; auto.
  destruct (among_line _ E) as [-> ->]; by_parts.
Qed.
Lemma stretched_form s d p :
  is_form axes d p = true -> eval (stretched axes s u) p = (RtoC (s ^ d) * eval u p)%C.
Proof.
  assert (M : forall m, monomial_at (stretched axes s u) m
                        = (RtoC (s ^ degree axes m) * monomial_at u m)%C).
  { induction m; cbn [monomial_at degree]; [cbn [pow]; ring |].
    rewrite IHm, pow_add, real_mult; unfold stretched; destruct (among axes i) eqn:E.
    - destruct (among_line _ E) as [_ ->]; rewrite <- (real_mult s), !zpow_real by apply conj_real.
      rewrite !npow_real, Rpow_mult_distr, real_mult; ring.
    - cbn [pow]; ring. }
  induction p as [| [m c] p IH]; cbn [eval]; [intros; ring |].
  intros [D%Nat.eqb_eq P]%andb_prop; cbn [fst] in D; rewrite (IH P), M, D; ring.
Qed.
Lemma survives_ok s any f : s <> 0 -> (any = false -> 0 < s) ->
  survives axes any f = true -> holds u f -> holds (stretched axes s u) f.
Proof.
  intros N P [F S]%andb_prop; unfold holds; rewrite (stretched_form _ _ _ F); clear F.
  revert S; generalize (degree axes (fst (hd (Unit, one) (snd f)))); intros d S.
  assert (A : has Nonzero (RtoC (s ^ d))) by (intros [= E]; now apply (pow_nonzero s d)).
  assert (B : negb any || Nat.even d = true -> has Positive (RtoC (s ^ d))).
  { intros E; exists (s ^ d); split; [easy |]; destruct any; [| auto using pow_lt].
    apply Nat.even_spec in E as [h ->]; rewrite pow_sqr; now apply pow_lt, Rsqr_pos_lt. }
  destruct (fst f); [revert A | revert A | generalize (B S) ..]; now apply times_relation_ok.
Qed.
End Stretched.

(* The face on which the variable i is [v], and the others lie between -1 and 1. From k on, the
   new facts are 1 - x >= 0 and 1 + x >= 0 for each other variable x. *)
Fixpoint cube (k : positive) (others : list positive) : facts :=
  match others with
  | [] => []
  | j :: r => (k, (Nonnegative, sub (constant one) (variable j)))
              :: (Pos.succ k, (Nonnegative, add (constant one) (variable j))) :: cube (k + 2) r
  end.
Definition face K axes any k i v (G : facts) : facts :=
  cube k (filter (fun j => negb (Pos.eqb j i)) axes)
  ++ replaced_facts K i (constant v) (filter (fun f => survives axes any (snd f)) G).
Definition origin K (G : facts) (axes : list positive) : facts :=
  fold_right (fun i => replaced_facts K i []) G axes.
Definition on_faces K axes any k G (f : positive * (refutation * refutation)) : bool :=
  refute (fst (snd f)) K (face K axes any k (fst f) one G) &&
  (if any then true else refute (snd (snd f)) K (face K axes any k (fst f) minus_one G)).
Definition scaling_run any k faces (at_origin : refutation) K G : bool :=
  let axes := map fst faces in
  are_lines K axes && refute at_origin K (origin K G axes) && forallb (on_faces K axes any k G) faces.

Lemma largest (f : positive -> R) axes : (forall j, In j axes -> f j = 0) \/
  exists i, In i axes /\ f i <> 0 /\ forall j, In j axes -> Rabs (f j) <= Rabs (f i).
Proof.
  induction axes as [| a r [Z | (i & I & N & B)]]; [now left | |].
  - destruct (Req_dec (f a) 0); [left; intros j [<- | ?]; auto | right].
    exists a; repeat split; auto with datatypes; intros j [<- | ->%Z]; [lra |].
    rewrite Rabs_R0; apply Rabs_pos.
  - right; destruct (Rle_lt_dec (Rabs (f a)) (Rabs (f i))) as [H | H]; [exists i | exists a];
      repeat split; auto with datatypes; try (intros j [<- | J%B]; lra).
    intros E; rewrite E, Rabs_R0 in H; generalize (Rabs_pos (f i)); lra.
Qed.
Lemma scaling_ok any k faces o K G u :
  fits K u -> meets u G -> scaling_run any k faces o K G = true -> False.
Proof.
  intros U M [[L O]%andb_prop F]%andb_prop; set (axes := map fst faces) in *.
  assert (A : forall j, In j axes -> among axes j = true).
  { intros j J; apply existsb_exists; exists j; auto using Pos.eqb_refl. }
  assert (X : forall j, In j axes -> u j = Re (u j)) by (intros; eapply among_line; eauto).
  destruct (largest (fun i => Re (u i)) axes) as [Z | (i & I & N & B)].
  { revert O; apply (refute_ok _ K _ u U); clear A L F; induction axes; [easy |].
    apply replaced_facts_ok; auto with datatypes; rewrite X, Z; auto with datatypes. }
  assert (Face : forall v (x : R), value v = x -> Rabs x = 1 -> (any = false -> 0 < x / Re (u i)) ->
                 meets (stretched axes (x / Re (u i)) u) (face K axes any k i v G)).
  { intros v x V S P; assert (Y : forall j, In j axes ->
      stretched axes (x / Re (u i)) u j = RtoC (x / Re (u i) * Re (u j))).
    { intros j J; unfold stretched; now rewrite (A _ J), real_mult, <- (X _ J). }
    apply Forall_app; split.
    - generalize k (incl_filter (fun j => negb (Pos.eqb j i)) axes).
      induction (filter _ axes) as [| j r IH]; intros n J; [constructor |].
      apply incl_cons_inv in J as [J R].
      assert (H : Rabs (x / Re (u i) * Re (u j)) <= 1).
      { apply (Rmult_le_reg_r (Rabs (Re (u i)))); [now apply Rabs_pos_lt |].
        replace (_ * Rabs (Re (u i))) with (Rabs (x * Re (u j)))
          by (rewrite <- Rabs_mult; f_equal; now field).
        rewrite Rabs_mult, S, !Rmult_1_l; auto. }
      specialize (Y _ J); revert H Y; generalize (x / Re (u i) * Re (u j)); intros y H Y.
      generalize (Rle_abs y) (Rle_abs (- y)); rewrite Rabs_Ropp; intros.
      do 2 try apply meets_cons; [exists (1 - y) | exists (1 + y) | now apply IH]; cbn [snd];
        rewrite ?sub_ok, ?add_ok, constant_ok, variable_ok, one_ok, Y; (split; [by_parts | lra]).
    - apply replaced_facts_ok; [now apply stretched_fits | |].
      + rewrite (Y _ I), constant_ok, V; f_equal; now field.
      + unfold meets in *; rewrite Forall_forall in *; intros f [J R]%filter_In.
        eapply survives_ok; eauto; apply Rmult_integral_contrapositive_currified.
        * intros ->; rewrite Rabs_R0 in S; lra.
        * now apply Rinv_neq_0_compat. }
  destruct (proj1 (in_map_iff _ _ _) I) as (f & <- & J).
  apply (proj1 (forallb_forall _ _) F), andb_prop in J as [P Q].
  assert (D : (any = false -> 0 < Re (u (fst f))) \/ any = false /\ Re (u (fst f)) < 0).
  { destruct any; [now left |]; destruct (Rdichotomy _ _ N); auto. }
  destruct D as [D | [-> D]].
  - revert P; eapply refute_ok; [| apply (Face _ 1 one_ok Rabs_R1)]; [now apply stretched_fits |].
    intros H%D; apply Rdiv_lt_0_compat; lra.
  - revert Q; eapply refute_ok; [| apply (Face _ (- (1)))]; [now apply stretched_fits | ..].
    + rewrite minus_one_ok; by_parts.
    + rewrite Rabs_Ropp; apply Rabs_R1.
    + apply Rinv_lt_0_compat in D; lra.
Qed.
Definition scaling any k faces o := Build_refutation _ (scaling_ok any k faces o).
