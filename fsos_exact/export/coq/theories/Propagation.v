(* Unit propagation, and inconsistent sets of soft clauses that share out a weight. Literal 2 a
   says that atom a is true, and 2 a + 1 that it is false. *)
Inductive trie (A : Type) := Empty | Node (left : trie A) (here : A) (right : trie A).
Arguments Empty {A}.
Arguments Node {A}.
Fixpoint get {A} (default : A) (t : trie A) (i : positive) : A :=
  match t, i with
  | Empty, _ => default | Node _ x _, xH => x
  | Node l _ _, xO j => get default l j | Node _ _ r, xI j => get default r j
  end.
Fixpoint put {A} (default : A) (i : positive) (y : A) (t : trie A) : trie A :=
  match match t with Empty => (Empty, default, Empty) | Node l x r => (l, x, r) end, i with
  | (l, _, r), xH => Node l y r
  | (l, x, r), xO j => Node (put default j y l) x r
  | (l, x, r), xI j => Node l x (put default j y r)
  end.
Lemma get_put {A} (d : A) i y t j : get d (put d i y t) j = if Pos.eqb i j then y else get d t j.
Proof.
  revert t j; induction i; intros [| l x r] [j | j |]; cbn [put get Pos.eqb]; now rewrite ?IHi.
Qed.

Definition clause := list positive.
Definition denial (x : positive) := match x with xO a => xI a | xI a => xO a | xH => xH end.
(* A trace lists clauses that become unit or false, and - x to assume x until a clause is false. *)
Fixpoint propagate (known : trie (option clause)) (trace : list Z) (untrue : trie bool) stack :=
  match trace with
  | Zneg x :: r => propagate known r (put false (denial x) true untrue) (put false x true untrue :: stack)
  | Zpos j :: r =>
    match @option_map clause _ (filter (fun x => negb (get false untrue x))) (get None known j), stack with
    | Some [], [] => true
    | Some [], other :: s => propagate known r other s
    | Some [x], _ => propagate known r (put false (denial x) true untrue) stack
    | _, _ => false
    end
  | _ => false
  end.
(* An inconsistent set: its share, its soft clauses, and the trace. *)
Definition core := (Z * list positive * list Z)%type.
Definition unused : Z * clause := (0%Z, []).
Fixpoint draw share (l : list positive) (soft : trie (Z * clause)) known :=
  match l with
  | [] => Some (soft, known)
  | j :: r => let (w, c) := get unused soft j in
    if (share <=? w)%Z then draw share r (put unused j ((w - share)%Z, c) soft) (put None j (Some c) known)
    else None
  end.
Fixpoint shared_out known untrue (cores : list core) soft (needed : Z) : bool :=
  match cores with
  | [] => (needed <=? 0)%Z
  | (share, l, trace) :: r =>
    match draw share l soft known with
    | Some (rest, more) =>
      if (0 <=? share)%Z && propagate more trace untrue []
      then shared_out known untrue r rest (needed - share) else false
    | None => false
    end
  end.
Fixpoint learn soft needed known (derived : list (positive * clause * list core)) : bool :=
  match derived with
  | [] => false
  | (j, c, cores) :: r =>
    if shared_out known (fold_right (fun x => put false x true) Empty c) cores soft needed
    then match c with [] => true | _ => learn soft needed (put None j (Some c) known) r end
    else false
  end.

Section Valuation.
Variable atom : positive -> bool.
Definition is_met (x : positive) := match x with xO a => atom a | xI a => negb (atom a) | xH => false end.
Definition all_untrue t := forall x, get false t x = true -> is_met x = false.
Definition all_met (known : trie (option clause)) :=
  forall j (c : clause), get None known j = Some c -> existsb is_met c = true.
Definition price (s : Z * clause) : Z := if existsb is_met (snd s) then 0%Z else fst s.
Fixpoint paid (t : trie (Z * clause)) : Z :=
  match t with Empty => 0 | Node l s r => paid l + price s + paid r end%Z.
Definition solvent t := forall j, (0 <= fst (get unused t j))%Z.

Lemma untrue_put x t : is_met x = false -> all_untrue t -> all_untrue (put false x true t).
Proof. intros X T y; rewrite get_put; destruct (Pos.eqb_spec x y) as [<- |]; auto. Qed.
Lemma met_put j c t : existsb is_met c = true -> all_met t -> all_met (put None j (Some c) t).
Proof. intros X T i d; rewrite get_put; destruct (Pos.eqb j i); [congruence | apply T]. Qed.
Lemma solvent_put j s t : (0 <= fst s)%Z -> solvent t -> solvent (put unused j s t).
Proof. intros X T i; rewrite get_put; now destruct (Pos.eqb j i). Qed.
Lemma paid_put j s t : paid (put unused j s t) = (paid t + price s - price (get unused t j))%Z.
Proof.
  revert t; induction j; intros [| l x r]; cbn [put get paid]; rewrite ?IHj; cbn [get paid];
    change (price unused) with 0%Z; lia.
Qed.
Lemma price_nonneg s : (0 <= fst s -> 0 <= price s)%Z.
Proof. unfold price; now destruct (existsb _ _). Qed.
Lemma paid_nonneg t : solvent t -> (0 <= paid t)%Z.
Proof.
  induction t as [| l L s r R]; [easy |]; intros S; cbn [paid].
  generalize (L (fun j => S (xO j))) (R (fun j => S (xI j))) (price_nonneg s (S xH)); lia.
Qed.
Lemma propagate_ok known trace t stack : all_met known ->
  propagate known trace t stack = true -> ~ Exists all_untrue (t :: stack).
Proof.
  assert (D : forall x, is_met x = true -> is_met (denial x) = false).
  { intros [a | a |]; cbn; try easy; now destruct (atom a). }
  intros M; revert t stack; induction trace as [| [| j | x] r IH]; intros t stack; try discriminate;
    cbn [propagate].
  - generalize (M j); destruct (get _ known j) as [c |]; [intros E | discriminate].
    destruct (proj1 (existsb_exists _ _) (E c eq_refl)) as (y & I & Y).
    cbn [option_map]; assert (F : all_untrue t -> In y (filter (fun x => negb (get false t x)) c)).
    { intros T; apply filter_In; split; [easy |]; generalize (T y); rewrite Y.
      destruct (get false t y); [intros H; now discriminate H | easy]. }
    destruct (filter _ c) as [| x []]; [destruct stack | | discriminate]; intros P [T | T]%Exists_cons.
    1, 3: exact (F T). 1: inversion T. 1: exact (IH _ _ P T).
    all: apply (IH _ _ P); auto; destruct (F T) as [-> | []]; auto using untrue_put.
  - intros P [T | T]%Exists_cons; apply (IH _ _ P); auto.
    destruct (is_met x) eqn:X; auto using untrue_put.
Qed.
Lemma draw_ok share l soft known rest more : (0 <= share)%Z -> solvent soft ->
  draw share l soft known = Some (rest, more) ->
  solvent rest /\ (paid rest <= paid soft)%Z /\
  (all_met known -> all_met more \/ (paid rest + share <= paid soft)%Z).
Proof.
  intros P; revert soft known; induction l as [| j l IH]; intros soft known S; cbn [draw].
  { intros [= <- <-]; auto using Z.le_refl. }
  destruct (get unused soft j) as [w c] eqn:E; destruct (Z.leb_spec share w); [| discriminate].
  intros (A & B & F)%IH; [| apply solvent_put; cbn; auto; lia].
  rewrite paid_put, E in *; unfold price in *; cbn [fst snd] in *.
  destruct (existsb is_met c) eqn:X; (split; [easy | split; [lia | intros M]]); [| right; lia].
  destruct F; auto using met_put; right; lia.
Qed.
Lemma shared_out_ok known t cores soft needed : all_met known -> all_untrue t -> solvent soft ->
  shared_out known t cores soft needed = true -> (needed <= paid soft)%Z.
Proof.
  intros M T; revert soft needed; induction cores as [| [[share l] trace] r IH]; intros soft needed S;
    cbn [shared_out]; [apply paid_nonneg in S; lia |].
  destruct (draw _ _ _ _) as [[rest more] |] eqn:E; [| discriminate].
  destruct (_ && _) eqn:F; [apply andb_prop in F as [P%Z.leb_le F] | discriminate].
  destruct (draw_ok _ _ _ _ _ _ P S E) as (A & _ & [B | B]); [easy | | intros H%IH; auto; lia].
  destruct (propagate_ok _ _ _ _ B F); auto.
Qed.
Lemma learn_ok soft needed known derived : all_met known -> solvent soft ->
  learn soft needed known derived = true -> (needed <= paid soft)%Z.
Proof.
  intros M S; revert known M; induction derived as [| [[j c] cores] r IH]; intros known M; [easy |].
  cbn [learn]; destruct (shared_out _ _ _ _ _) eqn:E; [| discriminate].
  destruct (existsb is_met c) eqn:X; [destruct c; [easy | now apply IH, met_put] | intros _].
  revert E; apply shared_out_ok; auto; clear - X; induction c; [now intros ? | cbn [existsb] in X].
  apply Bool.orb_false_elim in X as []; cbn [fold_right]; auto using untrue_put.
Qed.
End Valuation.

(* Atom a says that series number a is 0. In a soft clause its series must be 0 or 1. *)
Definition atom_at u (atoms : trie series) a : bool :=
  if Req_EM_T (Re (eval u (get [] atoms a))) 0 then true else false.
Definition if_untrue K (atoms : trie series) (x : positive) : positive * fact :=
  (xH, match x with
       | xO a => (Nonzero, re K (get [] atoms a)) | xI a => (Zero, re K (get [] atoms a)) | xH => nothing
       end).
Definition untrue_series K atoms (x : positive) : series :=
  match x with
  | xO a => re K (get [] atoms a) | xI a => sub (constant one) (re K (get [] atoms a))
  | xH => constant one
  end.
Definition is_bit K atoms x := let p := untrue_series K atoms x in equal (mul K p p) p.
Definition price_series K atoms (s : positive * (Z * clause)) : series :=
  fold_right (fun x => mul K (untrue_series K atoms x)) (constant (of_Z (fst (snd s)))) (snd (snd s)).
(* A hard clause follows from a fact, by the values of some variables. *)
Definition is_implied K G atoms (h : positive * clause * (derivation * list positive)) : bool :=
  exhausted K (snd (snd h)) ((xH, derive (fst (snd h)) K G) :: map (if_untrue K atoms) (snd (fst h))).
(* [short] must derive needed - (the weight of the false soft clauses) > 0. *)
Definition propagation_run atoms soft hard needed (short : derivation) derived K G : bool :=
  match derive short K G with
  | (Positive, p) => equal p (sub (constant (of_Z needed)) (total (price_series K atoms) soft))
  | _ => false
  end
  && forallb (fun s => (0 <=? fst (snd s))%Z && forallb (is_bit K atoms) (snd (snd s))) soft
  && forallb (is_implied K G atoms) hard
  && learn (fold_right (fun s => put unused (fst s) (snd s)) Empty soft) needed
       (fold_right (fun h => put None (fst (fst h)) (Some (snd (fst h)))) Empty hard) derived.
Lemma untrue_series_ok K u atoms x : fits K u -> is_bit K atoms x = true ->
  eval u (untrue_series K atoms x) = if is_met (atom_at u atoms) x then C0 else C1.
Proof.
  intros U E%(equal_ok u); rewrite mul_ok in E by easy; revert E.
  destruct x as [a | a |]; cbn [untrue_series is_met]; unfold atom_at;
    rewrite ?sub_ok, ?constant_ok, ?one_ok, ?re_ok by easy; try reflexivity;
    intros E%(f_equal Re); destruct Req_EM_T; apply C_eq; cbn [negb]; parts; nra.
Qed.
Lemma propagation_ok atoms soft hard needed short derived K G u : fits K u -> meets u G ->
  propagation_run atoms soft hard needed short derived K G = true -> False.
Proof.
  intros U M [[[E S]%andb_prop H]%andb_prop L]%andb_prop; set (v := atom_at u atoms).
  revert E; use short K G u U M r p A; destruct r; try discriminate; intros E%(equal_ok u).
  rewrite sub_ok, constant_ok, of_Z_ok, total_ok in E; destruct A as (x & X & P).
  assert (B : let t := fold_right (fun s => put unused (fst s) (snd s)) Empty soft in
    solvent t /\ IZR (paid v t) <= Re (sum (fun s => eval u (price_series K atoms s)) soft)).
  { clear - S U; induction soft as [| [j [w c]] l IH]; [split; [now intros ? | now right] |].
    destruct (andb_prop _ _ S) as [[W%Z.leb_le S']%andb_prop [T B]%IH]; clear S; rename S' into S.
    cbn [fold_right sum fst snd] in *.
    split; [now apply solvent_put |]; rewrite paid_put, minus_IZR, plus_IZR.
    replace (eval u (price_series _ _ _)) with (RtoC (IZR (price v (w, c)))).
    { generalize (IZR_le _ _ (price_nonneg v _ (T j))); parts; lra. }
    clear - S U; unfold price, price_series; cbn [fst snd].
    induction c as [| x c IH]; cbn [fold_right existsb]; [now rewrite constant_ok, of_Z_ok |].
    apply andb_prop in S as [X S]; rewrite mul_ok, <- IH, untrue_series_ok by easy; fold v.
    destruct (is_met v x); cbn [orb]; ring. }
  destruct B as [T B]; apply (learn_ok v), IZR_le in L; auto.
  { rewrite X in E; apply (f_equal Re) in E; parts; lra. }
  clear - H U M; induction hard as [| [[j c] [d l]] r IH]; [easy |].
  apply andb_prop in H as [I H]; cbn [fold_right fst snd]; apply met_put; auto.
  destruct (existsb _ c) eqn:E; [easy | exfalso]; revert I; apply (exhausted_ok _ _ _ u U).
  apply meets_cons; [now apply derive_ok |]; cbn [fst snd]; clear - E U.
  induction c as [| x c IH]; [constructor |]; apply Bool.orb_false_elim in E as [X E].
  apply meets_cons; auto; destruct x as [a | a |]; auto; claim; rewrite re_ok by easy;
    cbn [is_met] in X; unfold v, atom_at in X; destruct Req_EM_T; try discriminate X.
  - now f_equal.
  - now intros ?%(f_equal Re).
Qed.

Definition numbered (z : bigZ) : positive := Z.to_pos (BigZ.to_Z z).
Definition first_of (l : list bigZ) := hd BigZ.zero l.
(* Rows of a soft clause: its number, weight and literals. Of a hard one: its number, its fact,
   the count of its variables, those, and its literals. *)
Definition soft_row l := (numbered (first_of l), (BigZ.to_Z (first_of (tl l)), map numbered (tl (tl l)))).
Definition counted (l : list bigZ) : list positive * list bigZ :=
  let n := Z.to_nat (BigZ.to_Z (first_of l)) in (map numbered (firstn n (tl l)), skipn n (tl l)).
Definition hard_row l :=
  let (variables, c) := counted (tl (tl l)) in
  (numbered (first_of l), map numbered c, (known (numbered (first_of (tl l))), variables)).
(* A derived clause is a row of minus its number and its literals. The rows of its cores follow. *)
Fixpoint derived_rows (l : list (list bigZ)) : list core * list (positive * clause * list core) :=
  match l with
  | [] => ([], [])
  | r :: rest =>
    let (cores, later) := derived_rows rest in
    match BigZ.to_Z (first_of r) with
    | Zneg j => ([], (j, map numbered (tl r), cores) :: later)
    | share => let (soft, trace) := counted (tl r) in ((share, soft, map BigZ.to_Z trace) :: cores, later)
    end
  end.
Definition propagation (atoms : list series) soft hard needed short derived :=
  let table := snd (fold_left (fun s p => (Pos.succ (fst s), put [] (fst s) p (snd s))) atoms (xH, Empty)) in
  Build_refutation _ (propagation_ok table (map soft_row (rows soft)) (map hard_row (rows hard))
                        needed short (snd (derived_rows (rows derived)))).
