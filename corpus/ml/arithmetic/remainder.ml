(* A remainder has the sign of the left operand. *)
(0 - 7) mod 3 + 8 mod 5 * 10
(* expect: 29 *)
