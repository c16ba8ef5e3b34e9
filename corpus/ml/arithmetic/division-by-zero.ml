(* Dividing by zero is an error. *)
1 / 0
(* expect error: division-by-zero *)
