(* An argument has the type that the function takes. *)
(fun x -> x + 1) true
(* expect type error: ill-typed *)
