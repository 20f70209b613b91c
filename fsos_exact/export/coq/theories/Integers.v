(* A positive integer is at least 1. A series has integer values if it has where one variable is
   1, and changes by an integer when that variable takes any other value. *)
Definition nearest (c : number) : Z :=
  let q := BigQ.to_Q (estimate c) in (2 * Qnum q + Zpos (Qden q)) / (2 * Zpos (Qden q)).
Fixpoint first_variable (p : series) : option positive :=
  match p with [] => None | (Factor i _ _, _) :: _ => Some i | _ :: r => first_variable r end.
Fixpoint is_integer K (fuel : nat) (p : series) : bool :=
  match first_variable p, fuel with
  | None, _ => equal p (constant (of_Z (nearest (snd (hd (Unit, zero) p)))))
  | Some i, S f =>
    match K i with
    | Cyclic n =>
      let q := replaced K i (constant one) p in
      all_roots n (fun _ c => is_integer K f (sub (replaced K i (constant c) p) q))
      && is_integer K f q
    | _ => false
    end
  | _, O => false
  end.
Lemma is_integer_ok K u fuel p :
  fits K u -> is_integer K fuel p = true -> exists n, eval u p = IZR n.
Proof.
  intros U; revert p; induction fuel as [| f IH]; intros p; cbn [is_integer];
    destruct (first_variable p) as [i |]; try easy;
    try (intros ->%(equal_ok u); rewrite constant_ok, of_Z_ok; now eexists).
  generalize (U i); destruct (K i); try easy; intros B [A [a Q]%IH]%andb_prop.
  destruct (all_roots_ok _ _ _ A B) as (_ & c & V & [b D]%IH); exists (a + b)%Z.
  rewrite sub_ok, Q, replaced_ok in D by (now rewrite ?constant_ok).
  transitivity (IZR a + (eval u p - IZR a))%C; [ring | rewrite D, plus_IZR; by_parts].
Qed.
Definition rounded_fact K (variables : positive) (f : fact) : fact :=
  match f with
  | (Positive, p) =>
    if is_integer K (Pos.to_nat variables) p then (Nonnegative, sub p (constant one)) else nothing
  | _ => nothing
  end.
Lemma rounded_ok K u n f : fits K u -> holds u f -> holds u (rounded_fact K n f).
Proof.
  intros U; destruct f as [[] p]; cbn [rounded_fact]; auto; intros (x & X & P); cbn [snd] in X.
  destruct (is_integer _ _ _) eqn:E; auto; apply (is_integer_ok K u _ _ U) in E as [z E].
  exists (IZR (z - 1)); cbn [snd]; rewrite sub_ok, constant_ok, one_ok, E; split.
  - rewrite minus_IZR; by_parts.
  - rewrite E in X; injection X as <-; apply lt_IZR in P; apply IZR_le; lia.
Qed.
Definition rounded (variables : positive) (a : derivation) : derivation.
Proof.
  refine {| derive K G := rounded_fact K variables (derive a K G) |}.
  abstract (auto using rounded_ok, derive_ok).
Defined.
