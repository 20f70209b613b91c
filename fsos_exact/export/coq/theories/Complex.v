(* The complex numbers, which the standard library lacks. *)
Record C : Set := complex { Re : R; Im : R }.
Definition RtoC (x : R) : C := complex x 0.
Definition Ci : C := complex 0 1.
Definition Cplus (z w : C) : C := complex (Re z + Re w) (Im z + Im w).
Definition Copp (z : C) : C := complex (- Re z) (- Im z).
Definition Cminus (z w : C) : C := Cplus z (Copp w).
Definition Cmult (z w : C) : C := complex (Re z * Re w - Im z * Im w) (Re z * Im w + Im z * Re w).
Definition Cconj (z : C) : C := complex (Re z) (- Im z).
Definition Cmod2 (z : C) : R := Re z * Re z + Im z * Im z.
Definition Cmod (z : C) : R := sqrt (Cmod2 z).
Definition Cinv (z : C) : C := Cmult (Cconj z) (RtoC (/ Cmod2 z)).
Definition Cdiv (z w : C) : C := Cmult z (Cinv w).
Definition Cpow (z : C) (n : N) : C := N.iter n (Cmult z) (RtoC 1).
(* cis t is exp(i t), and zeta n is exp(2 pi i / n). *)
Definition cis (t : R) : C := complex (cos t) (sin t).
Definition zeta (n : Z) : C := cis (2 * PI / IZR n).
(* 1 if the two numbers are equal, and otherwise 0. *)
Definition same (z w : C) : R := if Req_EM_T (Cmod2 (Cminus z w)) 0 then 1 else 0.

Declare Scope C_scope.
Delimit Scope C_scope with C.
Bind Scope C_scope with C.
Coercion RtoC : R >-> C.
Infix "+" := Cplus : C_scope.
Infix "-" := Cminus : C_scope.
Infix "*" := Cmult : C_scope.
Infix "/" := Cdiv : C_scope.
Infix "^" := Cpow : C_scope.
Notation "- z" := (Copp z) : C_scope.
Arguments Re _%C.
Arguments Im _%C.
Arguments Cpow _%C _%N.
