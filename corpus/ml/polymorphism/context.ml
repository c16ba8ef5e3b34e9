(* An unknown that a parameter has in its type is not generalised. *)
fun x -> let y = x in if y then y + 1 else 0
(* expect type error: ill-typed *)
