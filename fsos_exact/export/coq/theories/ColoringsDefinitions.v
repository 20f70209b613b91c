(* The vertices can be given colours from 0 to k - 1 so that the ends of each edge differ. *)
Definition colorable (edges : list (positive * positive)) (k : Z) : Prop :=
  exists color : positive -> Z,
    (forall v, 0 <= color v < k)%Z /\ forall a b, In (a, b) edges -> color a <> color b.
