(* A parameter has one type in all its uses. *)
fun f -> if f true then f 1 else 2
(* expect type error: ill-typed *)
