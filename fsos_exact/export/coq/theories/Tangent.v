(* A unit number is -1, or (1 + i t)^2 / (1 + t^2) for a real t. A fact of degree d in it is
   multiplied by (1 + t^2)^d. *)
Definition exponent_in i (t : monomial * number) : Z * monomial :=
  match extract i (fst t) with Some r => r | None => (0%Z, fst t) end.
Definition cleared K i j (p : series) : series :=
  let d := list_max (map (fun t => Z.abs_nat (fst (exponent_in i t))) p) in
  let a := add (constant one) (scale imaginary (variable j)) in
  total (fun t => let (e, m) := exponent_in i t in
    mul K [(m, snd t)] (mul K (power K (mul K a a) e)
                              (power K (mul K (conjugate K a) a) (Z.of_nat (d - Z.abs_nat e))))) p.
Lemma cleared_ok K u i j (t : R) f : fits K u -> u j = t ->
  ((C1 + Ci * t) * (C1 + Ci * t) = RtoC (1 + t * t) * u i)%C ->
  holds u f -> holds u (fst f, cleared K i j (snd f)).
Proof.
  intros U T E; destruct f as [r p]; claim; unfold cleared.
  generalize (proj1 (list_max_le (map (fun t => Z.abs_nat (fst (exponent_in i t))) p) _) (le_n _)).
  generalize (list_max (map (fun t => Z.abs_nat (fst (exponent_in i t))) p)); intros d D H.
  set (s := 1 + t * t) in *; replace (eval u (total _ p)) with (RtoC (s ^ d) * eval u p)%C.
  { apply (times_relation_ok Positive r); [now destruct r | | easy].
    eexists; split; [reflexivity | apply pow_lt; unfold s; nra]. }
  rewrite total_ok; clear H; induction p as [| [m c] p IH]; cbn [sum]; [cbn [eval]; ring |].
  rewrite <- (IH (Forall_inv_tail D)); apply Forall_inv in D; revert D.
  assert (X : let (e, n) := exponent_in i (m, c) in monomial_at u m = (zpow (u i) e * monomial_at u n)%C).
  { unfold exponent_in; cbn [fst]; destruct (extract i m) as [[e n] |] eqn:X;
      [now apply extract_ok | rewrite zpow_0; ring]. }
  destruct (exponent_in i (m, c)) as [e n]; cbn [fst snd]; intros D.
  rewrite !mul_ok, !power_ok, !mul_ok, conjugate_ok, add_ok, scale_ok, constant_ok by easy.
  rewrite variable_ok, one_ok, imaginary_ok, T, E; cbn [eval]; rewrite X.
  replace (Cconj _ * _)%C with (RtoC s) by (unfold s; by_parts).
  assert (P : forall z k, npow (s * z) k = (npow s k * npow z k)%C)
    by (induction k; cbn [npow]; rewrite ?IHk; ring).
  rewrite zpow_nat; unfold zpow; rewrite conj_mult, conj_real, !P, <- npow_real.
  replace (npow s d) with (npow s (Z.to_nat e + Z.to_nat (- e) + (d - Z.abs_nat e))) by (f_equal; lia).
  rewrite !npow_add; cbn [fst snd]; ring.
Qed.
Definition tangent_run i j (on_line at_half_turn : refutation) K G : bool :=
  match K i, K j with
  | Circle, Line =>
    forallb (fun f => free_of j (snd (snd f))) G
    && refute on_line K (map (fun f => (fst f, (fst (snd f), cleared K i j (snd (snd f))))) G)
    && refute at_half_turn K (replaced_facts K i (constant minus_one) G)
  | _, _ => false
  end.
Lemma tangent_ok i j a b K G u : fits K u -> meets u G -> tangent_run i j a b K G = true -> False.
Proof.
  intros U M; unfold tangent_run; assert (Z := U i).
  destruct (K i) eqn:I, (K j) eqn:J; try discriminate; intros [[F A]%andb_prop B]%andb_prop.
  destruct (u i) as [x y] eqn:E; unfold belongs, Cmod2 in Z; parts; destruct (Req_dec x (-1)) as [X | X].
  { revert B; apply (refute_ok _ K _ u U), replaced_facts_ok; auto.
    rewrite E, constant_ok, minus_one_ok; apply C_eq; parts; subst x; nra. }
  set (t := y / (1 + x)); assert (V : fits K (update u j t)).
  { intros n; unfold update; destruct (Pos.eqb_spec n j) as [-> |]; auto; rewrite J; apply conj_real. }
  revert A; apply (refute_ok _ K _ _ V), Forall_map; rewrite forallb_forall in F.
  unfold meets in M; rewrite Forall_forall in *; intros f H.
  apply (cleared_ok _ _ _ _ t); [easy | apply update_here | |].
  - unfold update; destruct (Pos.eqb_spec i j); [congruence |]; rewrite E.
    assert (Y : y = t * (1 + x)) by (unfold t; field; lra); clearbody t; subst y.
    assert (S : t * t * (1 + x) = 1 - x) by (apply (Rmult_eq_reg_l (1 + x)); lra).
    generalize (f_equal (Rmult t) S); intros; apply C_eq; parts; lra.
  - unfold holds; rewrite free_of_ok by auto; now apply M.
Qed.
Definition tangent i j a b := Build_refutation _ (tangent_ok i j a b).
