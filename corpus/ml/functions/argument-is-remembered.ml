(* A variable that is an argument keeps the type that the function takes. *)
fun x -> (fun y -> y + 1) x + (if x then 1 else 2)
(* expect type error: ill-typed *)
