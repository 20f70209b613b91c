(* Facts about a point, and rules that carry their own proofs of soundness. A derivation turns
   known facts into another. A refutation checks that no point meets the known facts. *)
Inductive relation := Zero | Nonzero | Nonnegative | Positive.
Definition fact := (relation * series)%type.
Definition has (r : relation) (z : C) : Prop :=
  match r with
  | Zero => z = C0
  | Nonzero => z <> C0
  | Nonnegative => exists x, z = RtoC x /\ 0 <= x
  | Positive => exists x, z = RtoC x /\ 0 < x
  end.
Definition holds (u : point) (f : fact) : Prop := has (fst f) (eval u (snd f)).
Definition facts := list (positive * fact).
Definition meets (u : point) : facts -> Prop := Forall (fun f => holds u (snd f)).

Record derivation := {
  derive : kinds -> facts -> fact;
  derive_ok : forall K G u, fits K u -> meets u G -> holds u (derive K G) }.
Record refutation := {
  refute : kinds -> facts -> bool;
  refute_ok : forall K G u, fits K u -> meets u G -> refute K G = true -> False }.

(* What a rule gives when its conditions fail. *)
Definition nothing : fact := (Zero, []).
Lemma nothing_ok u : holds u nothing. Proof. easy. Qed.
#[export] Hint Resolve nothing_ok : core.
Lemma meets_cons u k f G : holds u f -> meets u G -> meets u ((k, f) :: G).
Proof. now constructor. Qed.
Ltac use d K G u U M r p H :=
  generalize (derive_ok d K G u U M); destruct (derive d K G) as [r p]; intros H;
  unfold holds in H; cbn [fst snd] in H.
Ltac claim := unfold holds; cbn [fst snd has].

Definition is_sign r := match r with Nonzero => false | _ => true end.
Lemma sign_nonnegative r z : is_sign r = true -> has r z -> has Nonnegative z.
Proof.
  destruct r; try easy; intros _; [exists 0 | intros (x & ? & ?); exists x]; auto with real.
Qed.

Fixpoint lookup (k : positive) (G : facts) : fact :=
  match G with [] => nothing | (j, f) :: r => if Pos.eqb j k then f else lookup k r end.
Definition known (k : positive) : derivation.
Proof.
  refine {| derive _ G := lookup k G |}.
  abstract (induction 2 as [| [j f]]; cbn; [| destruct (Pos.eqb j k)]; auto).
Defined.

Definition weight_fact (c : number) : fact :=
  let p := constant (times half (plus c (bar c))) in
  if is_positive c then (Positive, p) else nothing.
Lemma weight_ok u c : holds u (weight_fact c).
Proof.
  unfold weight_fact; destruct (is_positive c) eqn:E; auto; exists (Re (value c)).
  split; [| now apply is_positive_ok]; cbn [snd]; rewrite constant_ok.
  rewrite times_ok, plus_ok, bar_ok, half_ok; apply C_eq; parts; field.
Qed.
Definition weight (c : number) : derivation :=
  {| derive _ _ := weight_fact c; derive_ok _ _ u _ _ := weight_ok u c |}.

Definition times_relation r s :=
  match r, s with
  | Zero, _ | _, Zero => Some Zero
  | Positive, Positive => Some Positive
  | Nonzero, Nonnegative | Nonnegative, Nonzero => None
  | Nonzero, _ | _, Nonzero => Some Nonzero
  | _, _ => Some Nonnegative
  end.
Lemma positive_nonzero z : has Positive z -> z <> C0.
Proof. intros (x & -> & H) [= E]; lra. Qed.
Lemma times_relation_ok r s t z w :
  times_relation r s = Some t -> has r z -> has s w -> has t (z * w).
Proof.
  destruct r, s; intros [= <-] A B;
    try (cbn [has] in *; subst; ring);
    try (intros [E | E]%integral; revert E; (assumption || now apply positive_nonzero));
    destruct A as (x & -> & A), B as (y & -> & B); exists (x * y); rewrite real_mult;
    auto using Rmult_le_pos, Rmult_lt_0_compat, Rlt_le.
Qed.
Definition product (a b : derivation) : derivation.
Proof.
  refine {| derive K G := let (r, p) := derive a K G in let (s, q) := derive b K G in
    match times_relation r s with Some t => (t, mul K p q) | None => nothing end |}.
  abstract (intros K G u U M; use a K G u U M r p A; use b K G u U M s q B;
    destruct (times_relation r s) eqn:E; auto; claim; rewrite mul_ok by easy;
    eapply times_relation_ok; eauto).
Defined.

(* Any multiple of an equation. *)
Definition multiple (q : series) (a : derivation) : derivation.
Proof.
  refine {| derive K G := match derive a K G with (Zero, p) => (Zero, mul K q p) | _ => nothing end |}.
  abstract (intros K G u U M; use a K G u U M r p A; destruct r; auto; claim;
    rewrite mul_ok, A by easy; ring).
Defined.

Definition plus_relation r s :=
  match r, s with
  | Some Zero, t | t, Some Zero => t
  | Some Nonnegative, Some Nonnegative => Some Nonnegative
  | Some Positive, Some (Nonnegative | Positive) | Some Nonnegative, Some Positive => Some Positive
  | _, _ => None
  end.
Definition sum_fact (l : list fact) : fact :=
  match fold_right (fun f => plus_relation (Some (fst f))) (Some Zero) l with
  | Some r => (r, total snd l) | None => nothing
  end.
Lemma plus_relation_ok r s t z w :
  plus_relation (Some r) (Some s) = Some t -> has r z -> has s w -> has t (z + w).
Proof.
  destruct r; [intros [= <-] ->; rewrite (Radd_0_l C_ring); trivial | ..];
    (destruct s; [intros [= <-] A ->; rewrite (Radd_comm C_ring), (Radd_0_l C_ring); exact A | ..]);
    intros [= <-] (x & -> & A) (y & -> & B); exists (x + y); (split; [by_parts | lra]).
Qed.
Lemma sum_fact_ok u l : Forall (holds u) l -> holds u (sum_fact l).
Proof.
  intros F; unfold sum_fact; destruct (fold_right _ _ l) as [t |] eqn:E; auto.
  claim; rewrite total_ok; revert t E; induction F as [| [r p] l A _ IH]; intros t.
  { now intros [= <-]. }
  cbn [fold_right sum fst snd]; unfold holds in A; cbn [fst snd] in A.
  destruct (fold_right _ _ l) as [s |]; [specialize (IH s eq_refl) | destruct r; discriminate].
  intros E; exact (plus_relation_ok _ _ _ _ _ E A IH).
Qed.
Definition added (l : list derivation) : derivation.
Proof.
  refine {| derive K G := sum_fact (map (fun d => derive d K G) l) |}.
  abstract (intros; apply sum_fact_ok; induction l; constructor; auto using derive_ok).
Defined.

(* The squared modulus of a nonzero quantity is positive. *)
Lemma mod2_positive z : z <> C0 -> 0 < Cmod2 z.
Proof. intros H; destruct (mod2_nonneg z); auto; now destruct H; apply mod2_zero. Qed.
Definition squared (a : derivation) : derivation.
Proof.
  refine {| derive K G := match derive a K G with
    (Nonzero, p) => (Positive, mul K (conjugate K p) p) | _ => nothing end |}.
  abstract (intros K G u U M; use a K G u U M r p A; destruct r; auto; claim;
    rewrite mul_ok, conjugate_ok, conj_times by easy; eauto using mod2_positive).
Defined.

(* A fact is absurd if the constant term of its series outweighs the rest, with the wrong sign. *)
Definition below K (strict : bool) (p : series) : bool :=
  if forallb (fun t => is_character K (fst t)) p
  then (if strict then is_positive else nonnegative) (floor (opp p)) else false.
Definition is_absurd K (f : fact) : bool :=
  match f with
  | (Positive, p) => below K false p
  | (Nonnegative, p) => below K true p
  | (Zero, p) => if below K true p then true else below K true (opp p)
  | (Nonzero, p) => equal p []
  end.
Lemma below_ok K u s p : fits K u -> below K s p = true ->
  if s then Re (eval u p) < 0 else Re (eval u p) <= 0.
Proof.
  intros U; unfold below; destruct (forallb _ p) eqn:E; [| easy].
  assert (F : Re (value (floor (opp p))) <= Re (eval u (opp p))).
  { apply (floor_ok K u U); unfold opp, scale; destruct (is_zero minus_one); [easy |].
    rewrite <- E; clear; induction p; cbn [map forallb fst]; congruence. }
  rewrite opp_ok in F; parts.
  destruct s; [intros H%is_positive_ok | intros H%nonnegative_ok]; lra.
Qed.
Lemma is_absurd_ok K u f : fits K u -> holds u f -> is_absurd K f = true -> False.
Proof.
  intros U; destruct f as [[] p]; claim; cbn [is_absurd].
  - intros H; destruct (below K true p) eqn:E; [intros _ | clear E; intros E];
      apply (below_ok K u _ _ U) in E; rewrite ?opp_ok, H in E; parts; lra.
  - now intros H E%(equal_ok u).
  - intros (x & H & X) E%(below_ok K u _ _ U); rewrite H in E; parts; lra.
  - intros (x & H & X) E%(below_ok K u _ _ U); rewrite H in E; parts; lra.
Qed.
Definition absurd (a : derivation) : refutation.
Proof.
  refine {| refute K G := is_absurd K (derive a K G) |}.
  abstract (eauto using is_absurd_ok, derive_ok).
Defined.

Definition some_absurd K : facts -> bool := existsb (fun f => is_absurd K (snd f)).
Lemma some_absurd_ok K G u : fits K u -> meets u G -> some_absurd K G = true -> False.
Proof.
  intros U M (f & I & A)%existsb_exists; revert A.
  apply (is_absurd_ok K u _ U), (proj1 (Forall_forall _ _) M), I.
Qed.
Definition contradictory := Build_refutation _ some_absurd_ok.

Definition have (k : positive) (a : derivation) (next : refutation) : refutation.
Proof.
  refine {| refute K G := refute next K ((k, derive a K G) :: G) |}.
  abstract (intros K G u U M; apply (refute_ok _ K _ u U), meets_cons, M; now apply derive_ok).
Defined.

Lemma real_holds K u r p x : fits K u -> Re (eval u p) = x -> has r x -> holds u (r, re K p).
Proof. intros U <-; claim; now rewrite re_ok. Qed.
Lemma opposite_holds K u r p :
  fits K u -> has r (RtoC (- Re (eval u p))) -> holds u (r, opp (re K p)).
Proof.
  intros U; claim; rewrite opp_ok, re_ok by easy.
  now replace (Copp (Re (eval u p))) with (RtoC (- Re (eval u p))) by by_parts.
Qed.

(* Either g >= 0 or - g > 0. Each case knows its fact as number k. *)
Definition split_run k g (yes no : refutation) K G : bool :=
  let p := re K g in
  refute yes K ((k, (Nonnegative, p)) :: G) && refute no K ((k, (Positive, opp p)) :: G).
Lemma split_ok k g yes no K G u : fits K u -> meets u G -> split_run k g yes no K G = true -> False.
Proof.
  intros U M [A B]%andb_prop; destruct (Rle_lt_dec 0 (Re (eval u g))); [revert A | revert B];
    apply (refute_ok _ K _ u U), meets_cons; auto.
  - eapply real_holds; cbn; eauto.
  - apply opposite_holds; auto; eexists; split; [easy | lra].
Qed.
Definition either k g yes no := Build_refutation _ (split_ok k g yes no).

(* g >= 0, if fact k cannot be - g > 0. *)
Definition shown_fact k g (no : refutation) K G : fact :=
  let p := re K g in if refute no K ((k, (Positive, opp p)) :: G) then (Nonnegative, p) else nothing.
Lemma shown_ok k g no K G u : fits K u -> meets u G -> holds u (shown_fact k g no K G).
Proof.
  intros U M; unfold shown_fact; destruct (refute _ _ _) eqn:E; auto.
  destruct (Rle_lt_dec 0 (Re (eval u g))); [eapply real_holds; cbn; eauto | exfalso; revert E].
  apply (refute_ok _ K _ u U), meets_cons, M; apply opposite_holds; auto.
  eexists; split; [easy | lra].
Qed.
Definition shown k g no := Build_derivation _ (shown_ok k g no).

(* If p >= 0 and - p >= 0 then p = 0. *)
Definition squeezed_fact (f g : fact) : fact :=
  if is_sign (fst f) && is_sign (fst g) && equal (snd f) (opp (snd g)) then (Zero, snd f)
  else nothing.
Lemma squeezed_ok u f g : holds u f -> holds u g -> holds u (squeezed_fact f g).
Proof.
  intros A B; unfold squeezed_fact; destruct (_ && _) eqn:E; auto.
  apply andb_prop in E as [[R S]%andb_prop E%(equal_ok u)]; rewrite opp_ok in E.
  destruct (sign_nonnegative _ _ R A) as (x & X & ?), (sign_nonnegative _ _ S B) as (y & Y & ?).
  claim; rewrite X, Y in *; injection E as E _; f_equal; lra.
Qed.
Definition squeezed (a b : derivation) : derivation.
Proof.
  refine {| derive K G := squeezed_fact (derive a K G) (derive b K G) |}.
  abstract (auto using squeezed_ok, derive_ok).
Defined.

(* A positive factor cancels: q has the sign of (positive factor) * q. *)
Definition cancelled_fact K q (f g : fact) : fact :=
  match f with
  | (Positive, p) => if equal (snd g) (mul K p q) then (fst g, q) else nothing
  | _ => nothing
  end.
Lemma cancelled_ok K u q f g : fits K u -> holds u f -> holds u g -> holds u (cancelled_fact K q f g).
Proof.
  intros U A B; destruct f as [[] p]; cbn [cancelled_fact]; auto.
  destruct (equal _ _) eqn:E; auto; apply (equal_ok u) in E; rewrite mul_ok in E by easy.
  destruct A as (x & X & A); cbn [snd] in X; claim.
  replace (eval u q) with (RtoC (/ x) * eval u (snd g))%C
    by (rewrite E, X; apply C_eq; parts; field; lra).
  apply (times_relation_ok Positive (fst g)); [now destruct (fst g) | | easy].
  exists (/ x); auto using Rinv_0_lt_compat.
Qed.
Definition cancelled (q : series) (a b : derivation) : derivation.
Proof.
  refine {| derive K G := cancelled_fact K q (derive a K G) (derive b K G) |}.
  abstract (auto using cancelled_ok, derive_ok).
Defined.

(* An equation (variable i) - r = 0 puts r for that variable in every fact. *)
Fixpoint extract (i : positive) (m : monomial) : option (Z * monomial) :=
  match m with
  | Unit => None
  | Factor j e r =>
    if Pos.eqb j i then Some (e, r)
    else match extract i r with Some (f, s) => Some (f, Factor j e s) | None => None end
  end.
Fixpoint separate K i r (p : series) : series * list series :=
  match p with
  | [] => ([], [])
  | (m, c) as t :: rest =>
    let (kept, changed) := separate K i r rest in
    match extract i m with
    | Some (e, n) => (kept, mul K [(n, c)] (power K r e) :: changed)
    | None => (t :: kept, changed)
    end
  end.
Definition replaced K i r (p : series) : series :=
  let (kept, changed) := separate K i r p in add kept (total (fun q => q) changed).
Definition replaced_facts K i r : facts -> facts :=
  map (fun f => (fst f, (fst (snd f), replaced K i r (snd (snd f))))).
Lemma extract_ok u i m e n :
  extract i m = Some (e, n) -> monomial_at u m = (zpow (u i) e * monomial_at u n)%C.
Proof.
  revert e n; induction m as [| j f m IH]; [easy |]; intros e n; cbn [extract].
  destruct (Pos.eqb_spec j i) as [-> | _]; [now intros [= <- <-] |].
  destruct (extract i m) as [[g s] |]; intros [= <- <-].
  cbn [monomial_at]; rewrite (IH _ _ eq_refl); ring.
Qed.
Lemma replaced_ok K u i r p : fits K u -> u i = eval u r -> eval u (replaced K i r p) = eval u p.
Proof.
  intros U E; assert (X := extract_ok u i).
  unfold replaced; induction p as [| [m c] p IH]; [easy |]; cbn [separate eval].
  destruct (separate K i r p) as [kept changed]; rewrite <- IH; specialize (X m).
  destruct (extract i m) as [[e n] |]; rewrite !add_ok, !total_ok; cbn [sum eval]; [| ring].
  rewrite mul_ok, power_ok, (X _ _ eq_refl), E by easy; cbn [eval]; ring.
Qed.
Lemma replaced_facts_ok K u i r G :
  fits K u -> u i = eval u r -> meets u G -> meets u (replaced_facts K i r G).
Proof. intros U E; induction 1; constructor; auto; claim; now rewrite replaced_ok. Qed.
Definition substitute (i : positive) (a : derivation) (next : refutation) : refutation.
Proof.
  refine {| refute K G := match derive a K G with
    (Zero, p) => refute next K (replaced_facts K i (sub (variable i) p) G) | _ => false end |}.
  abstract (intros K G u U M; use a K G u U M r p A; destruct r; try easy;
    apply (refute_ok _ K _ u U), replaced_facts_ok; auto; rewrite sub_ok, variable_ok, A; ring).
Defined.
