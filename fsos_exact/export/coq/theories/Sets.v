(* If the product of q over the values of its variable i is 0, then q is 0 at one of them. *)
Fixpoint over_values K i (q : series) (z c : number) (n : nat) : series :=
  match n with
  | O => constant one
  | S m => let r := replaced K i (constant c) q in
           if free_of i r then mul K r (over_values K i q z (times z c) m) else constant one
  end.
Definition member_facts i k q (a : derivation) K G : option facts :=
  match K i, derive a K G with
  | Cyclic n, (Zero, p) =>
    match root n with
    | Some z => if equal p (over_values K i q z one (Pos.to_nat n)) then Some [(k, (Zero, q))] else None
    | None => None
    end
  | _, _ => None
  end.
Lemma member_facts_ok i k q a : satisfiable i (member_facts i k q a).
Proof.
  intros K G u new U M; unfold member_facts; use a K G u U M r p A.
  destruct (K i) as [| | n], r; try discriminate; destruct (root n) as [z |] eqn:Z; [| discriminate].
  destruct (equal _ _) eqn:E; [intros [= <-] | discriminate]; apply (equal_ok u) in E.
  rewrite A in E; apply root_ok in Z; symmetry in E.
  assert (P : exists e, value one = zpow (zeta (Zpos n)) e) by (exists 0%Z; now rewrite zpow_0, one_ok).
  assert (O : eval u (constant one) <> C0) by (rewrite constant_ok, one_ok; intros [= H]; lra).
  revert E P; generalize one; induction (Pos.to_nat n) as [| m IH]; intros c; cbn [over_values];
    [| destruct (free_of _ _) eqn:F]; try (intros E; destruct (O E)).
  rewrite mul_ok by easy; intros [E | E]%integral [e P].
  - exists (value c); split.
    + cbn [belongs]; rewrite P, <- zpow_mult, Z.mul_comm, zpow_mult, zeta_root by apply cis_unit.
      apply zpow_one.
    + intros V; constructor; [claim | constructor]; rewrite <- E, <- (free_of_ok u i (value c) _ F).
      symmetry; apply replaced_ok; auto; now rewrite update_here, constant_ok.
  - apply (IH _ E); exists (1 + e)%Z; now rewrite times_ok, Z, P, zpow_add, zpow_1 by apply cis_unit.
Qed.
Definition with_member i k q a next :=
  Build_refutation _ (fresh_ok _ _ (member_facts_ok i k q a) next).
