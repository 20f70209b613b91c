(* Reading the certificate's numbers. Nothing is proved here, since the rules hold for any data.
   Integers are written in base 10^18: [12 &, 5 ;, -3 ;, stop] lists 12 * 10^18 + 5 and -3. *)
Inductive words := stop | word (n : int) (rest : words) | digit (n : int) (rest : words).
Inductive table := done | row (first : words) (rest : table) | both (a b : table).
Arguments word _%sint63 _.
Arguments digit _%sint63 _.
Notation "n ;, r" := (word n r) (at level 60, right associativity).
Notation "n &, r" := (digit n r) (at level 60, right associativity).

Definition signed (n : int) : bigZ :=
  if Sint63.ltb n 0 then BigZ.Neg (BigN.N0 (Uint63.sub 0 n)) else BigZ.Pos (BigN.N0 n).
Definition base : bigZ := signed 1000000000000000000.
Fixpoint integers (high : option bigZ) (w : words) : list bigZ :=
  let next n := match high with Some h => BigZ.add (BigZ.mul h base) (signed n) | _ => signed n end in
  match w with
  | stop => [] | word n r => next n :: integers None r | digit n r => integers (Some (next n)) r
  end.
Fixpoint rows (t : table) : list (list bigZ) :=
  match t with done => [] | row w r => integers None w :: rows r | both a b => rows a ++ rows b end.

(* A number is written as its integer coordinates in a basis. *)
Fixpoint coordinates (basis : list number) (l : list bigZ) (c : number) : number * list bigZ :=
  match basis, l with
  | b :: bs, z :: zs =>
    coordinates bs zs (if BigZ.eqb z BigZ.zero then c else plus c (times b (rational (BigQ.Qz z))))
  | _, _ => (c, l)
  end.
Fixpoint numbers_from basis (fuel l : list bigZ) : list number :=
  match fuel, l with
  | _ :: f, _ :: _ => let (c, r) := coordinates basis l zero in c :: numbers_from basis f r
  | _, _ => []
  end.
Definition matrix basis (t : table) : list (list number) :=
  map (fun l => numbers_from basis l l) (rows t).
Definition over (w : words) : number :=
  rational (BigQ.inv_norm (BigQ.Qz (hd BigZ.one (integers None w)))).
Definition number_of basis (denominator w : words) : number :=
  times (over denominator) (fst (coordinates basis (integers None w) zero)).

Definition item {A} (l : list A) (default : A) (i : positive) : A :=
  nth (Nat.pred (Pos.to_nat i)) l default.

Fixpoint number_power (c : number) (n : positive) : number :=
  match n with
  | xH => c
  | xO k => let d := number_power c k in times d d
  | xI k => let d := number_power c k in times c (times d d)
  end.
Definition turn (k n : positive) : number :=
  match root n with Some c => number_power c k | None => zero end.

(* A polynomial in some facts, by Horner's rule. A row is the exponents and then the weight. *)
Fixpoint horner (factors : list derivation) (l : list (list bigZ)) : derivation :=
  match factors with
  | [] => added (map (fun r => weight (rational (BigQ.Qz (hd BigZ.zero r)))) l)
  | f :: others =>
    let exponent r := Z.to_nat (BigZ.to_Z (hd BigZ.zero r)) in
    fold_right (fun e higher =>
        added [horner others (map (@tl _) (filter (fun r => Nat.eqb (exponent r) e) l)); product f higher])
      (added []) (seq 0 (list_max (map (fun r => S (exponent r)) l)))
  end.

(* A row of a series is a coefficient, and then each variable with its exponent. *)
Fixpoint monomial_of (l : list bigZ) : monomial :=
  match l with
  | i :: e :: r => Factor (Z.to_pos (BigZ.to_Z i)) (BigZ.to_Z e) (monomial_of r)
  | _ => Unit
  end.
Definition terms basis (denominator : words) (t : table) : series :=
  scale (over denominator)
    (total (fun l => let (c, r) := coordinates basis l zero in term (monomial_of r) c []) (rows t)).
Definition monomials (t : table) : list series := map (fun l => [(monomial_of l, one)]) (rows t).
