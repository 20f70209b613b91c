(* An edge is cut where (1 - u v) / 2 is 1. Fact 1 is that the cut exceeds the bound. *)
Definition edge_series (e : positive * positive * Q) : series :=
  scale (times half (of_Q (snd e)))
    (sub (constant one) (mul signs (variable (fst (fst e))) (variable (snd (fst e))))).
Definition check_cut edges bound (proof : refutation) : bool :=
  refute proof signs [(xH, (Positive, sub (total edge_series edges) (constant (of_Q bound))))].
Theorem cut_at_most edges bound proof :
  check_cut edges bound proof = true -> forall side, (cut edges side <= bound)%Q.
Proof.
  intros H a; apply Qnot_lt_le; intros L; revert H; apply (refute_ok _ _ _ _ (signs_fit a)).
  constructor; [| constructor]; eapply gap_holds, L; [clear | now rewrite constant_ok, of_Q_ok].
  rewrite total_ok; induction edges as [| [[x y] w] l IH]; cbn [sum cut].
  { now rewrite RMicromega.Q2R_0. }
  rewrite IH; unfold edge_series; cbn [fst snd].
  rewrite scale_ok, sub_ok, (mul_ok _ _ (signs_fit a)), !variable_ok, constant_ok, times_ok.
  rewrite half_ok, one_ok, of_Q_ok; unfold signs_of.
  destruct (a x), (a y); cbn [xorb]; rewrite ?Q2R_plus; apply C_eq; parts; field.
Qed.
