(* A quotient is rounded toward zero. *)
(0 - 7) / 2 + 9 / 2 * 10
(* expect: 37 *)
