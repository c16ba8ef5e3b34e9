(* Both operands of `-` are integers. *)
1 - true
(* expect type error: ill-typed *)
