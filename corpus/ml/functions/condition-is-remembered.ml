(* A variable that is a condition is a boolean in its other uses. *)
fun x -> if x then x + 1 else 0
(* expect type error: ill-typed *)
