Require Import Bool ZArith Reals.
Local Open Scope bool_scope.
Local Open Scope R_scope.

(* The functions of a model file. These definitions are the same in every certificate.
   From Coq's library, IZR n is the integer n as a real number, powerRZ a n is a to an integer
   power, and Rpower a x is exp (x * ln a). *)

Fixpoint fold_range (combine : R -> R -> R) (empty : R) (term : Z -> R) (from : Z) (count : nat) : R :=
  match count with
  | O => empty
  | S earlier => combine (fold_range combine empty term from earlier) (term (from + Z.of_nat earlier)%Z)
  end.

(* Both ends of a range are included. It is empty if to < from. *)
Definition Sum (from to : Z) (term : Z -> R) : R := fold_range Rplus 0 term from (Z.to_nat (to - from + 1)).
Definition Prod (from to : Z) (term : Z -> R) : R := fold_range Rmult 1 term from (Z.to_nat (to - from + 1)).

Definition factorial (n : Z) : R := Prod 1 n IZR.
Definition binomial (n k : Z) : R :=
  if (0 <=? k)%Z && (k <=? n)%Z then factorial n / (factorial k * factorial (n - k)) else 0.

(* A condition is true or false. Real numbers are compared with the same symbols as integers are. *)
Definition real_eq (a b : R) : bool := if Req_EM_T a b then true else false.
Definition real_lt (a b : R) : bool := if Rlt_dec a b then true else false.
Definition real_le (a b : R) : bool := if Rle_dec a b then true else false.
Definition real_gt (a b : R) : bool := real_lt b a.
Definition real_ge (a b : R) : bool := real_le b a.
Local Infix "=?" := real_eq (at level 70, no associativity) : R_scope.
Local Infix "<?" := real_lt (at level 70, no associativity) : R_scope.
Local Infix "<=?" := real_le (at level 70, no associativity) : R_scope.
Local Infix ">?" := real_gt (at level 70, no associativity) : R_scope.
Local Infix ">=?" := real_ge (at level 70, no associativity) : R_scope.
