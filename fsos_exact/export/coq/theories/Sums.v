(* Weighted sums of signs take few values, and a function of them is checked at those. *)
Fixpoint lexical (a b : list Z) : comparison :=
  match a, b with
  | x :: r, y :: s => match Z.compare x y with Eq => lexical r s | c => c end
  | [], [] => Eq | _, _ => Lt
  end.
Lemma lexical_ok a b : lexical a b = Eq -> a = b.
Proof.
  revert b; induction a as [| x a IH]; intros [| y b]; try easy; cbn.
  destruct (Z.compare_spec x y); try easy; intros ->%IH; now subst.
Qed.
Fixpoint union (l : list (list Z)) : list (list Z) -> list (list Z) :=
  match l with
  | [] => fun m => m
  | a :: r => fix merge m :=
    match m with
    | [] => l
    | b :: s => match lexical a b with Lt => a :: union r m | Gt => b :: merge s | Eq => a :: union r s end
    end
  end.
Lemma union_ok v l m : In v l \/ In v m -> In v (union l m).
Proof.
  revert m; induction l as [| a l IH]; intros m; [cbn; tauto |].
  induction m as [| b m IHm]; [cbn; tauto |]; cbn [union] in *.
  destruct (lexical a b) eqn:E; [apply lexical_ok in E as -> | ..];
    generalize (IH m) (IH (b :: m)); cbn [In] in *; tauto.
Qed.

(* Each sign comes with its weights in the sums, which are numbered by [places]. *)
Definition moved (places : list nat) (s : Z) (w v : list Z) : list Z :=
  map (fun t => snd t + s * nth (fst t) w 0)%Z (combine places v).
Fixpoint reachable places (signs : list (series * list Z)) : list (list Z) :=
  match signs with
  | [] => [map (fun _ => 0%Z) places]
  | (_, w) :: r =>
    let l := reachable places r in union (map (moved places 1 w) l) (map (moved places (-1) w) l)
  end.
Definition weighted (signs : list (series * list Z)) j : series :=
  total (fun s => scale (of_Z (nth j (snd s) 0%Z)) (fst s)) signs.
Definition are_signs K : list (series * list Z) -> bool :=
  forallb (fun s => equal (mul K (fst s) (fst s)) (constant one)).
Lemma reachable_ok K u places signs : fits K u -> are_signs K signs = true ->
  exists f, In (map f places) (reachable places signs) /\ forall j, eval u (weighted signs j) = IZR (f j).
Proof.
  intros U; induction signs as [| [g w] r IH]; [exists (fun _ => 0%Z); cbn; auto |].
  intros [E%(equal_ok u) (f & I & V)%IH]%andb_prop; cbn [fst] in E.
  rewrite mul_ok, constant_ok, one_ok in E by easy.
  assert (S : exists s, (s = 1 \/ s = -1)%Z /\ eval u g = IZR s).
  { destruct (integral (eval u g - C1) (eval u g - - C1)) as [H%minus_zero | H%minus_zero].
    - transitivity (eval u g * eval u g - C1)%C; [| rewrite E]; ring.
    - exists 1%Z; auto.
    - exists (-1)%Z; split; [auto | rewrite H; by_parts]. }
  destruct S as (s & S & G); exists (fun j => f j + s * nth j w 0)%Z; split.
  - replace (map _ places) with (moved places s w (map f places))
      by (clear; unfold moved; induction places; cbn; congruence).
    apply union_ok; destruct S as [-> | ->]; auto using in_map.
  - intros j; specialize (V j); unfold weighted in *; rewrite total_ok in *; cbn [sum fst snd].
    rewrite V, scale_ok, of_Z_ok, G, plus_IZR, mult_IZR; by_parts.
Qed.
(* Each derived fact is the stated polynomial of the sums, and no values meet them all. *)
Definition sums_run count signs (l : list (series * derivation)) K G : bool :=
  let places := seq 0 count in
  let patterns := map (matched K G (map (weighted signs) places)) l in
  are_signs K signs &&
  forallb (fun v => let values := map (fun z => constant (of_Z z)) v in
             existsb (fun f => is_absurd K (fst (snd f), composed K values (snd (snd f)))) patterns)
    (reachable places signs).
Lemma sums_ok count signs l K G u : fits K u -> meets u G -> sums_run count signs l K G = true -> False.
Proof.
  intros U M [S A]%andb_prop; destruct (reachable_ok K u (seq 0 count) _ U S) as (f & I & V).
  apply (proj1 (forallb_forall _ _) A), existsb_exists in I as (? & ([q a] & <- & _)%in_map_iff & B).
  revert B; apply (is_absurd_ok K u _ U); unfold matched; cbn [fst snd].
  use a K G u U M r p H; cbn [snd]; destruct (equal _ _) eqn:E; [apply (equal_ok u) in E | easy].
  claim; rewrite E, !composed_ok in * by easy; revert H; generalize (seq 0 count); intros places.
  enough (P : forall i, pattern_point u (map (weighted signs) places) i
                      = pattern_point u (map (fun z => constant (of_Z z)) (map f places)) i).
  { intros H; apply (eq_ind _ (has r) H); clear - P; induction q as [| [m c] q IH]; [easy |]; cbn [eval]; rewrite IH.
    do 2 f_equal; induction m; cbn [monomial_at]; now rewrite ?P, ?IHm. }
  intros i; unfold pattern_point, item; generalize (Nat.pred (Pos.to_nat i)); clear - V.
  induction places; intros [| n]; cbn [map nth]; auto; now rewrite V, constant_ok, of_Z_ok.
Qed.
Definition sums count (signs : list series) (weights : table) l :=
  Build_refutation _ (sums_ok count (combine signs (map (map BigZ.to_Z) (rows weights))) l).
