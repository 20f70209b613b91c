(* Clauses as series. Variable v of the formula is 2 v here, and 2 j + 1 says that soft clause j
   fails. Fact 1 is that the cost is below the bound. *)
Definition truth (b : bool) : C := if b then C1 else C0.
Definition literal_series (x : Z) : series :=
  match x with
  | Zpos v => scale half (sub (constant one) (variable v))
  | Zneg v => scale half (add (constant one) (variable v))
  | Z0 => []
  end.
Definition failure : list Z -> series :=
  fold_right (fun x => mul signs (sub (constant one) (literal_series x))) (constant one).
Definition surplus (c : list Z) := sub (total literal_series (nodup Z.eq_dec c)) (constant one).
Lemma literal_series_ok a x : eval (signs_of a) (literal_series x) = truth (literal a x).
Proof.
  destruct x; [reflexivity | ..]; cbn [literal_series literal];
    rewrite scale_ok, ?sub_ok, ?add_ok, constant_ok, variable_ok, half_ok, one_ok;
    unfold signs_of; destruct (a p); apply C_eq; cbn [truth negb]; parts; field.
Qed.
Lemma failure_ok a c : eval (signs_of a) (failure c) = truth (negb (satisfies a c)).
Proof.
  unfold failure, satisfies; induction c as [| x c IH]; cbn [fold_right existsb];
    rewrite ?(mul_ok _ _ (signs_fit a)), ?IH, ?sub_ok, ?literal_series_ok, constant_ok, one_ok;
    [| destruct (literal a x), (existsb _ c)]; cbn [truth negb orb]; ring.
Qed.
Lemma surplus_ok a c : satisfies a c = true -> holds (signs_of a) (Nonnegative, surplus c).
Proof.
  intros (x & I%(nodup_In Z.eq_dec) & T)%existsb_exists; claim; unfold surplus.
  rewrite sub_ok, total_ok, constant_ok, one_ok.
  assert (S : forall l, exists r : R, sum (fun y => eval (signs_of a) (literal_series y)) l = r
                                      /\ 0 <= r /\ (In x l -> 1 <= r)).
  { induction l as [| y l (r & E & P & Q)]; cbn [sum]; [exists 0; repeat split; [lra | intros []] |].
    rewrite E, literal_series_ok; destruct (literal a y) eqn:Y; [exists (1 + r) | exists r];
      (split; [cbn [truth]; by_parts | split; [lra |]]); [lra | intros [-> | ?]; [congruence | auto]]. }
  destruct (S (nodup Z.eq_dec c)) as (r & -> & _ & Q); exists (r - 1); split; [by_parts | apply Q in I; lra].
Qed.

Definition doubled : list Z -> list Z := map Z.double.
Definition soft_clause (soft : list (Q * list Z)) := item soft (0%Q, []).
Definition extended soft (a : assignment) : assignment :=
  fun i => match i with
           | xO v => a v | xI j => negb (satisfies a (snd (soft_clause soft j))) | xH => true
           end.
Lemma doubled_ok soft a c : satisfies (extended soft a) (doubled c) = satisfies a c.
Proof.
  unfold satisfies; induction c as [| x c IH]; [easy |]; cbn [doubled map existsb].
  f_equal; [now destruct x | exact IH].
Qed.
(* Only a clause with fewer literals than the width is multiplied out. *)
Definition soft_cost (width : nat) (s : nat * (Q * list Z)) : series :=
  let '(j, (w, c)) := s in
  scale (of_Q w) (if (length (nodup Z.eq_dec c) <? width)%nat then failure (doubled c)
                  else literal_series (Zpos (xI (Pos.of_succ_nat j)))).
Definition cost_series width soft := total (soft_cost width) (combine (seq 0 (length soft)) soft).
Lemma cost_series_ok width soft a :
  eval (signs_of (extended soft a)) (cost_series width soft) = Q2R (cost soft a).
Proof.
  unfold cost_series; rewrite total_ok.
  assert (N : forall j, nth j soft (0%Q, []) = nth (0 + j) soft (0%Q, [])) by easy.
  revert N; generalize 0%nat; generalize soft at 1 4 5 6.
  induction soft0 as [| [w c] l IH]; intros n N; cbn [length seq combine sum cost].
  { now rewrite RMicromega.Q2R_0. }
  rewrite IH by (intros j; rewrite Nat.add_succ_comm; apply (N (S j))); cbn [soft_cost].
  replace (eval _ (scale _ _)) with (Q2R w * truth (negb (satisfies a c)))%C.
  - destruct (satisfies a c); rewrite ?Q2R_plus; cbn [truth negb]; by_parts.
  - rewrite scale_ok, of_Q_ok; destruct (_ <? _)%nat; [now rewrite failure_ok, doubled_ok |].
    rewrite literal_series_ok; cbn [literal extended]; unfold soft_clause, item.
    now rewrite SuccNat2Pos.pred_id, <- (Nat.add_0_r n), <- N.
Qed.
Lemma cost_paid soft a : forallb (fun s => Qle_bool 0 (fst s)) soft = true ->
  (0 <= cost soft a)%Q /\
  forall j, let s := nth j soft (0%Q, []) in satisfies a (snd s) = false -> (fst s <= cost soft a)%Q.
Proof.
  induction soft as [| [w c] l IH]; cbn [forallb cost fst].
  { split; [| intros [] _]; apply Qle_refl. }
  intros [W%Qle_bool_iff%Qle_Rle [P%Qle_Rle L]%IH]%andb_prop; rewrite RMicromega.Q2R_0 in *.
  split; [| intros [| j]; cbn [nth fst snd]; [intros -> | intros H%L%Qle_Rle]];
    try destruct (satisfies a c); apply Rle_Qle; rewrite ?Q2R_plus, ?RMicromega.Q2R_0; lra.
Qed.

(* Where a clause comes from. A soft one holds if its failure alone would pay the bound. *)
Inductive source := Hard (j : positive) | Assumed (j : positive) | Relaxed (j : positive).
Inductive use := Vanishing (k : positive) (s : source) | Surplus (k : positive) (s : source).
Definition clause_of hard soft bound (s : source) : list Z :=
  match s with
  | Hard j => match nth_error hard (Nat.pred (Pos.to_nat j)) with Some c => doubled c | _ => [1%Z] end
  | Assumed j => let s := soft_clause soft j in if Qle_bool bound (fst s) then doubled (snd s) else [1%Z]
  | Relaxed j => Zpos (xI j) :: doubled (snd (soft_clause soft j))
  end.
Definition check_formula hard soft bound width (uses : list use) (proof : refutation) : bool :=
  let clause := clause_of hard soft bound in
  forallb (fun s => Qle_bool 0 (fst s)) soft &&
  refute proof signs
    ((xH, (Positive, sub (constant (of_Q bound)) (cost_series width soft)))
     :: map (fun x => match x with
                      | Vanishing k s => (k, (Zero, failure (clause s)))
                      | Surplus k s => (k, (Nonnegative, surplus (clause s)))
                      end) uses).
Theorem cost_at_least hard soft bound width uses proof :
  check_formula hard soft bound width uses proof = true ->
  forall a, feasible hard a -> (bound <= cost soft a)%Q.
Proof.
  intros [W H]%andb_prop a F; apply Qnot_lt_le; intros L; revert H.
  apply (refute_ok _ _ _ _ (signs_fit (extended soft a))); constructor.
  { eapply gap_holds, L; [now rewrite constant_ok, of_Q_ok | apply cost_series_ok]. }
  assert (S : forall s, satisfies (extended soft a) (clause_of hard soft bound s) = true).
  { intros [j | j | j]; cbn [clause_of].
    - destruct (nth_error _ _) eqn:E; [| easy]; rewrite doubled_ok.
      eapply forallb_forall, nth_error_In; eauto.
    - destruct (Qle_bool _ _) eqn:E; [apply Qle_bool_iff in E | easy]; rewrite doubled_ok.
      destruct (satisfies a _) eqn:S; [easy |]; apply (cost_paid _ _ W) in S.
      destruct (Qlt_not_le _ _ L); eapply Qle_trans; eauto.
    - cbn [satisfies existsb literal extended]; fold (satisfies (extended soft a) (doubled (snd (soft_clause soft j)))).
      rewrite doubled_ok; now destruct (satisfies a _). }
  induction uses as [| [k s | k s]]; constructor; auto; [| now apply surplus_ok].
  claim; now rewrite failure_ok, S.
Qed.
Definition weightless : list (Q * list Z) -> list (Q * list Z) := map (fun s => (0%Q, snd s)).
Theorem never_feasible hard soft width uses proof :
  check_formula hard (weightless soft) 1 width uses proof = true -> forall a, ~ feasible hard a.
Proof.
  intros H a F; apply (Qle_not_lt _ _ (cost_at_least _ _ _ _ _ _ H a F)); clear.
  induction soft; cbn [weightless map cost]; [| destruct (satisfies _ _); rewrite ?Qplus_0_l]; easy.
Qed.
