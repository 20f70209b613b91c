(* An nth root of unity is a power of zeta n. So a function of roots of unity can be checked at
   each of its values, and a proof can take each value as a case. *)
Lemma polar z : Cmod2 z = 1 -> exists t, z = cis t.
Proof.
  destruct z as [x y]; unfold Cmod2; parts; intros H.
  assert (B : -1 <= x <= 1).
  { generalize (Rle_0_sqr (x + 1)) (Rle_0_sqr (x - 1)) (Rle_0_sqr y); unfold Rsqr; lra. }
  assert (S : sin (acos x) = Rabs y).
  { rewrite sin_acos, <- sqrt_Rsqr_abs by easy; f_equal; unfold Rsqr; lra. }
  unfold Rabs in S; destruct (Rcase_abs y); [exists (- acos x) | exists (acos x)];
    apply C_eq; parts; rewrite ?cos_neg, ?sin_neg, ?cos_acos; lra.
Qed.
Lemma roots_listed z n :
  zpow z (Zpos n) = C1 -> exists k, (k < Pos.to_nat n)%nat /\ z = npow (zeta (Zpos n)) k.
Proof.
  intros H; destruct (polar z (root_unit _ _ H)) as [t ->]; rewrite zpow_cis in H.
  apply cis_one in H as [k H]; exists (Z.to_nat (k mod Zpos n)).
  generalize (Z.mod_pos_bound k (Zpos n) eq_refl); intros B; split; [lia |].
  rewrite <- zpow_nat, Z2Nat.id, zpow_mod by (apply B || apply cis_unit || apply zeta_root).
  unfold zeta; rewrite zpow_cis; f_equal; unfold Rdiv; rewrite <- Rmult_assoc, <- H.
  field; now apply not_0_IZR.
Qed.

(* Whether the test holds at every nth root of unity. It is also told which one it is. *)
Fixpoint all_powers (test : nat -> number -> bool) (z c : number) (k left : nat) : bool :=
  match left with
  | O => true | S m => if test k c then all_powers test z (times z c) (S k) m else false
  end.
Definition all_roots n test : bool :=
  match root n with Some z => all_powers test z one 0 (Pos.to_nat n) | None => false end.
Lemma all_roots_ok n test z : all_roots n test = true -> zpow z (Zpos n) = C1 ->
  exists k c, z = value c /\ test k c = true.
Proof.
  unfold all_roots; destruct (root n) as [r |] eqn:E; [| easy].
  intros A (j & J & ->)%roots_listed; rewrite <- (root_ok _ _ E); clear E.
  replace (npow (value r) j) with (npow (value r) j * value one)%C by (rewrite one_ok; ring).
  revert j J A; generalize one 0%nat; induction (Pos.to_nat n) as [| m IH]; intros c k j J; [lia |].
  cbn [all_powers]; destruct (test k c) eqn:T; [intros A | easy]; destruct j; cbn [npow].
  - exists k, c; split; [ring | easy].
  - destruct (IH _ _ j ltac:(lia) A) as (k' & c' & V & ?); exists k', c'; split; [| easy].
    rewrite <- V, times_ok; ring.
Qed.

Definition give_up : refutation.
Proof. now refine {| refute _ _ := false |}. Defined.

(* In case j, fact k is g - zeta^j = 0. *)
Definition cases_run k g n (branches : list refutation) K G : bool :=
  equal (power K g (Zpos n)) (constant one) &&
  all_roots n (fun j c => refute (nth j branches give_up) K ((k, (Zero, sub g (constant c))) :: G)).
Lemma cases_ok k g n l K G u : fits K u -> meets u G -> cases_run k g n l K G = true -> False.
Proof.
  intros U M [E%(equal_ok u) A]%andb_prop; rewrite power_ok, constant_ok, one_ok in E by easy.
  destruct (all_roots_ok _ _ _ A E) as (j & c & V & R); revert R.
  apply (refute_ok _ K _ u U), meets_cons; auto; claim; rewrite sub_ok, constant_ok, V; ring.
Qed.
Definition cases k g n l := Build_refutation _ (cases_ok k g n l).

(* At every value of the variables, one of the facts is absurd. *)
Fixpoint exhausted K (variables : list positive) (G : facts) : bool :=
  if some_absurd K G then true else
  match variables with
  | [] => false
  | i :: r =>
    match K i with
    | Cyclic n => all_roots n (fun _ c => exhausted K r (replaced_facts K i (constant c) G))
    | _ => false
    end
  end.
Lemma exhausted_ok l K G u : fits K u -> meets u G -> exhausted K l G = true -> False.
Proof.
  intros U; revert G; induction l as [| i l IH]; intros G M; cbn [exhausted];
    (destruct (some_absurd K G) eqn:E; [destruct (some_absurd_ok _ _ _ U M E) |]); [easy |].
  generalize (U i); destruct (K i); try easy; intros B A.
  destruct (all_roots_ok _ _ _ A B) as (j & c & V & R); revert R.
  apply IH, replaced_facts_ok; auto; now rewrite constant_ok.
Qed.

(* A pattern is a series in variables 1, 2, ... of given orders. Series are put for them. *)
Definition pattern_kinds orders : kinds := fun i => Cyclic (item orders 1%positive i).
Definition pattern_point u (arguments : list series) : point :=
  fun i => eval u (item arguments (constant one) i).
Definition all_points orders : facts -> bool :=
  exhausted (pattern_kinds orders) (map Pos.of_succ_nat (seq 0 (length orders))).
Fixpoint composed_term K arguments (m : monomial) (c : number) : series :=
  match m with
  | Unit => constant c
  | Factor i e r =>
    mul K (power K (item arguments (constant one) i) e) (composed_term K arguments r c)
  end.
Definition composed K arguments : series -> series :=
  total (fun t => composed_term K arguments (fst t) (snd t)).
Fixpoint have_orders K orders (arguments : list series) : bool :=
  match orders, arguments with
  | n :: ns, g :: gs => equal (power K g (Zpos n)) (constant one) && have_orders K ns gs
  | [], [] => true
  | _, _ => false
  end.
Lemma composed_ok K u l p : fits K u -> eval u (composed K l p) = eval (pattern_point u l) p.
Proof.
  intros U; unfold composed; rewrite total_ok; induction p as [| [m c] p IH]; [easy |].
  cbn [sum eval fst snd]; rewrite IH; f_equal; induction m; cbn [composed_term monomial_at].
  - rewrite constant_ok; ring.
  - rewrite mul_ok, power_ok, IHm by easy; unfold pattern_point at 2; ring.
Qed.
Lemma have_orders_ok K u orders l :
  fits K u -> have_orders K orders l = true -> fits (pattern_kinds orders) (pattern_point u l).
Proof.
  intros U H i; unfold pattern_kinds, pattern_point, belongs, item.
  generalize (Nat.pred (Pos.to_nat i)); revert l H; induction orders; intros [| g l] H j; try easy.
  - destruct j; cbn [nth]; now rewrite zpow_1, constant_ok, one_ok.
  - apply andb_prop in H as [E%(equal_ok u) H]; destruct j; cbn [nth]; auto.
    now rewrite power_ok, constant_ok, one_ok in E.
Qed.

(* Each derived fact is the stated pattern of the generators, and no values meet them all. *)
Definition matched K G generators (s : series * derivation) : positive * fact :=
  let (r, p) := derive (snd s) K G in
  (xH, if equal p (composed K generators (fst s)) then (r, fst s) else nothing).
Definition pointwise_run orders generators l K G : bool :=
  have_orders K orders generators && all_points orders (map (matched K G generators) l).
Lemma pointwise_ok orders g l K G u :
  fits K u -> meets u G -> pointwise_run orders g l K G = true -> False.
Proof.
  intros U M [O A]%andb_prop; revert A; apply (exhausted_ok _ _ _ _ (have_orders_ok _ _ _ _ U O)).
  induction l as [| [q a] l IH]; constructor; auto; unfold matched; cbn [fst snd].
  use a K G u U M r p A; cbn [snd]; destruct (equal _ _) eqn:E; auto.
  claim; now rewrite <- (composed_ok K), <- (equal_ok u _ _ E).
Qed.
Definition pointwise orders g l := Build_refutation _ (pointwise_ok orders g l).

(* A nonnegative pattern, summed with weights over many tuples of arguments. *)
Definition used K orders pattern (use : number * list series) : series :=
  if is_positive (fst use) && have_orders K orders (snd use)
  then scale (times half (plus (fst use) (bar (fst use)))) (composed K (snd use) pattern) else [].
Definition by_values_fact K orders pattern uses : fact :=
  if all_points orders [(xH, (Positive, opp (re (pattern_kinds orders) pattern)))]
  then (Nonnegative, re K (total (used K orders pattern) uses)) else nothing.
Lemma by_values_ok K u orders pattern uses :
  fits K u -> holds u (by_values_fact K orders pattern uses).
Proof.
  intros U; unfold by_values_fact; destruct (all_points _ _) eqn:A; auto.
  eapply real_holds; eauto; eexists; split; [reflexivity |]; rewrite total_ok.
  induction uses as [| [c l] uses IH]; [now right |]; apply Rplus_le_le_0_compat; [clear IH | easy].
  unfold used; cbn [fst snd]; destruct (_ && _) eqn:E; [| now right].
  apply andb_prop in E as [P%is_positive_ok V%(have_orders_ok _ _ _ _ U)].
  rewrite scale_ok, composed_ok, times_ok, plus_ok, bar_ok, half_ok by easy.
  destruct (Rle_lt_dec 0 (Re (eval (pattern_point u l) pattern))) as [H | H].
  - generalize (Rmult_le_pos _ _ (Rlt_le _ _ P) H); parts; lra.
  - exfalso; revert A; apply (exhausted_ok _ _ _ _ V); constructor; [| constructor].
    apply opposite_holds; auto; eexists; split; [easy | lra].
Qed.
(* A use is a weight and then the places of its arguments in the support, negative for -g. *)
Definition use_of (support : list series) (l : list bigZ) : number * list series :=
  (rational (BigQ.Qz (hd BigZ.zero l)),
   map (fun z => match BigZ.to_Z z with
                 | Zpos i => item support [] i | Zneg i => opp (item support [] i) | Z0 => []
                 end) (tl l)).
Definition by_values orders pattern support (uses : table) : derivation :=
  {| derive K _ := by_values_fact K orders pattern (map (use_of support) (rows uses));
     derive_ok K _ u U _ := by_values_ok K u _ _ _ U |}.
