(* A sign before an operand negates it. *)
-(3 - 10)
(* expect: 7 *)
