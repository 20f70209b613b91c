(* Rules that move to another point: one with a further coordinate, or a multiple of it. *)
Definition update (u : point) i (z : C) : point := fun j => if Pos.eqb j i then z else u j.
Fixpoint avoids i (m : monomial) : bool :=
  match m with Unit => true | Factor j _ r => negb (Pos.eqb j i) && avoids i r end.
Definition free_of i : series -> bool := forallb (fun t => avoids i (fst t)).
Lemma update_here u i z : update u i z i = z.
Proof. unfold update; now rewrite Pos.eqb_refl. Qed.
Lemma free_of_ok u i z p : free_of i p = true -> eval (update u i z) p = eval u p.
Proof.
  induction p as [| [m c] p IH]; [easy |]; intros [M P]%andb_prop; cbn [eval fst] in *.
  rewrite (IH P); do 2 f_equal; induction m; [easy |]; apply andb_prop in M as [J M].
  cbn [monomial_at]; rewrite (IHm M); unfold update; now destruct (Pos.eqb _ _).
Qed.

(* [stated] are facts that some value of the variable i meets, if no other fact mentions it. *)
Definition fresh_run i (stated : kinds -> facts -> option facts) (next : refutation) K G :=
  match stated K G with
  | Some new => forallb (fun f => free_of i (snd (snd f))) G && refute next K (new ++ G)
  | None => false
  end.
Definition satisfiable i (stated : kinds -> facts -> option facts) : Prop :=
  forall K G u new, fits K u -> meets u G -> stated K G = Some new ->
  exists z, belongs (K i) z /\ (fits K (update u i z) -> meets (update u i z) new).
Lemma fresh_ok i stated (S : satisfiable i stated) next K G u :
  fits K u -> meets u G -> fresh_run i stated next K G = true -> False.
Proof.
  intros U M; unfold fresh_run; destruct (stated K G) as [new |] eqn:E; [| easy].
  destruct (S K G u new U M E) as (z & B & N); intros [F R]%andb_prop; revert R.
  assert (V : fits K (update u i z)).
  { intros j; unfold update; destruct (Pos.eqb_spec j i) as [-> |]; auto. }
  apply (refute_ok _ K _ _ V), Forall_app; split; [now apply N |].
  rewrite forallb_forall in F; unfold meets in M; rewrite Forall_forall in *.
  intros f I; unfold holds; rewrite free_of_ok by auto; now apply M.
Qed.

(* A root w of a nonnegative p: fact k is w^2 - p = 0, and the next is w >= 0. *)
Definition root_facts i k (a : derivation) K G : option facts :=
  let (r, p) := derive a K G in let w := variable i in
  match K i, is_sign r && free_of i p with
  | Line, true => Some [(k, (Zero, sub (mul K w w) p)); (Pos.succ k, (Nonnegative, w))]
  | _, _ => None
  end.
Lemma root_facts_ok i k a : satisfiable i (root_facts i k a).
Proof.
  intros K G u new U M; unfold root_facts; use a K G u U M r p A.
  destruct (K i); try easy; destruct (_ && _) eqn:E; [intros [= <-] | easy].
  apply andb_prop in E as [S F]; destruct (sign_nonnegative _ _ S A) as (x & X & P).
  exists (sqrt x); split; [apply conj_real | intros V].
  constructor; [| constructor; [| constructor]]; claim.
  - rewrite sub_ok, mul_ok, variable_ok, update_here, free_of_ok, X by easy.
    rewrite <- real_mult, sqrt_sqrt by easy; ring.
  - rewrite variable_ok, update_here; eauto using sqrt_pos.
Qed.
Definition with_root i k a next := Build_refutation _ (fresh_ok _ _ (root_facts_ok i k a) next).

(* The inverse w of a real q whose square is positive: fact k is w q - 1 = 0. *)
Definition inverse_facts i k q (a : derivation) K G : option facts :=
  let q := re K q in
  match K i, derive a K G with
  | Line, (Positive, p) =>
    if equal p (mul K q q) && free_of i q
    then Some [(k, (Zero, sub (mul K (variable i) q) (constant one)))] else None
  | _, _ => None
  end.
Lemma inverse_facts_ok i k q a : satisfiable i (inverse_facts i k q a).
Proof.
  intros K G u new U M; unfold inverse_facts; use a K G u U M r p A.
  destruct (K i), r; try discriminate; destruct (_ && _) eqn:E; [intros [= <-] | easy].
  apply andb_prop in E as [E%(equal_ok u) F]; apply positive_nonzero in A.
  exists (/ Re (eval u q)); split; [apply conj_real | intros V]; constructor; [claim | constructor].
  rewrite sub_ok, mul_ok, variable_ok, update_here, free_of_ok, constant_ok, one_ok by easy.
  rewrite E, mul_ok in A by easy; rewrite re_ok in * by easy; rewrite <- real_mult, Rinv_l; [ring |].
  intros Z; apply A; rewrite Z; ring.
Qed.
Definition with_inverse i k q a next :=
  Build_refutation _ (fresh_ok _ _ (inverse_facts_ok i k q a) next).

(* A unit number u with real part q, where 1 - q^2 >= 0: fact k is q - re u = 0. *)
Definition cosine_facts i k q (a : derivation) K G : option facts :=
  let (r, p) := derive a K G in let q := re K q in
  match K i, is_sign r && equal p (sub (constant one) (mul K q q)) && free_of i q with
  | Circle, true => Some [(k, (Zero, sub q (re K (variable i))))]
  | _, _ => None
  end.
Lemma cosine_facts_ok i k q a : satisfiable i (cosine_facts i k q a).
Proof.
  intros K G u new U M; unfold cosine_facts; use a K G u U M r p A.
  destruct (K i); try easy; destruct (_ && _) eqn:E; [intros [= <-] | easy].
  apply andb_prop in E as [[S E%(equal_ok u)]%andb_prop F].
  destruct (sign_nonnegative _ _ S A) as (x & X & P).
  rewrite X, sub_ok, mul_ok, constant_ok, one_ok, re_ok in E by easy; apply (f_equal Re) in E.
  exists (complex (Re (eval u q)) (sqrt x)); split.
  - unfold belongs, Cmod2; parts; rewrite sqrt_sqrt by easy; lra.
  - intros V; constructor; [claim | constructor].
    rewrite sub_ok, free_of_ok, !re_ok, variable_ok, update_here by easy; by_parts.
Qed.
Definition with_cosine i k q a next :=
  Build_refutation _ (fresh_ok _ _ (cosine_facts_ok i k q a) next).
