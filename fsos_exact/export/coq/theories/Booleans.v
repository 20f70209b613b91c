(* Truth values as signs: true is -1. *)
Definition signs : kinds := fun _ => Cyclic 2.
Definition signs_of (a : positive -> bool) : point := fun i => if a i then -1 else 1.
Lemma signs_fit a : fits signs (signs_of a).
Proof.
  intros i; unfold signs, signs_of, belongs; rewrite zpow_pos; destruct (a i); simpl; by_parts.
Qed.
Lemma of_Q_ok q : value (of_Q q) = Q2R q.
Proof. unfold of_Q; now rewrite rational_ok, real_of. Qed.
Lemma gap_holds u p q x y : eval u p = Q2R x -> eval u q = Q2R y -> (y < x)%Q ->
  holds u (Positive, sub p q).
Proof.
  intros P Q H%Qlt_Rlt; exists (Q2R x - Q2R y); cbn [snd]; rewrite sub_ok, P, Q.
  split; [by_parts | lra].
Qed.
