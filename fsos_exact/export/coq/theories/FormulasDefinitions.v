(* An assignment gives each variable 1, 2, ... a truth value. A literal is a variable or minus one,
   as in DIMACS, and a clause is a list of literals. *)
Definition assignment := positive -> bool.
Definition literal (a : assignment) (x : Z) : bool :=
  match x with Zpos v => a v | Zneg v => negb (a v) | Z0 => false end.
Definition satisfies (a : assignment) (clause : list Z) : bool := existsb (literal a) clause.
Definition feasible (hard : list (list Z)) (a : assignment) : Prop :=
  forallb (satisfies a) hard = true.
(* The total weight of the soft clauses that fail. *)
Fixpoint cost (soft : list (Q * list Z)) (a : assignment) : Q :=
  match soft with
  | [] => 0
  | (weight, clause) :: rest => if satisfies a clause then cost rest a else weight + cost rest a
  end%Q.
