(* The total weight of the edges whose ends lie on different sides. Vertices count from 1. *)
Fixpoint cut (edges : list (positive * positive * Q)) (side : positive -> bool) : Q :=
  match edges with
  | [] => 0
  | (a, b, weight) :: rest => if xorb (side a) (side b) then weight + cut rest side else cut rest side
  end%Q.
