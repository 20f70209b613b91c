(* Colours as nth roots of unity. The mean of the powers of u / v is 0 where u and v differ.
   The edges are facts 2, 3, ... *)
Fixpoint powers K (g : series) (n : nat) : series :=
  match n with O => [] | S m => add (power K g (Z.of_nat m)) (powers K g m) end.
Fixpoint edge_facts n k (edges : list (positive * positive)) : facts :=
  let K := fun _ => Cyclic n in
  match edges with
  | [] => []
  | (a, b) :: r =>
    let g := mul K (variable a) (conjugate K (variable b)) in
    (k, (Zero, scale (of_Q (1 # n)) (powers K g (Pos.to_nat n)))) :: edge_facts n (Pos.succ k) r
  end.
Definition check_coloring edges n (proof : refutation) : bool :=
  refute proof (fun _ => Cyclic n) (edge_facts n 2 edges).
Theorem colors_exceed edges n proof :
  check_coloring edges n proof = true -> forall k, colorable edges k -> (Zpos n + 1 <= k)%Z.
Proof.
  intros H k (color & B & E); destruct (Z_le_gt_dec (Zpos n + 1) k); [easy | exfalso; revert H].
  set (u := fun v => zpow (zeta (Zpos n)) (color v)).
  assert (U : fits (fun _ => Cyclic n) u).
  { intros v; unfold u, belongs; rewrite <- zpow_mult, Z.mul_comm, zpow_mult, zeta_root by apply cis_unit.
    apply zpow_one. }
  assert (P : forall p m, eval u (powers (fun _ => Cyclic n) p m) = geometric (eval u p) m).
  { induction m; cbn [powers geometric]; [easy | now rewrite add_ok, power_ok, zpow_nat, IHm]. }
  apply (refute_ok _ _ _ _ U); generalize 2%positive.
  induction edges as [| [a b] l IH]; intros j; constructor; [| apply IH; auto with datatypes].
  claim; rewrite scale_ok, P, mul_ok, conjugate_ok, !variable_ok by easy; unfold u.
  rewrite <- zpow_opp, <- zpow_add, geometric_zero; [ring | | apply cis_unit].
  intros [q D]%Z.mod_divide; [| easy]; generalize (B a) (B b) (E a b (or_introl eq_refl)).
  destruct (Z.lt_trichotomy q 0) as [| [|]]; nia.
Qed.
Lemma colored edges k (colors : list Z) :
  forallb (fun c => (0 <=? c) && (c <? k))%Z (0%Z :: colors) &&
  forallb (fun e => negb (item colors 0 (fst e) =? item colors 0 (snd e))%Z) edges = true ->
  colorable edges k.
Proof.
  intros [B E]%andb_prop; rewrite forallb_forall in B, E; exists (item colors 0%Z); split.
  - intros v; enough (I : In (item colors 0%Z v) (0%Z :: colors)) by (apply B in I; lia).
    unfold item; destruct (nth_in_or_default (Nat.pred (Pos.to_nat v)) colors 0%Z); cbn; auto.
  - intros a b I%E; cbn [fst snd] in I; lia.
Qed.
Lemma some_color edges k : colorable edges k -> (1 <= k)%Z.
Proof. intros (color & B & _); specialize (B xH); lia. Qed.
Lemma as_rationals a b : (a <= b)%Z -> (inject_Z a <= inject_Z b)%Q.
Proof. now rewrite Zle_Qle. Qed.
