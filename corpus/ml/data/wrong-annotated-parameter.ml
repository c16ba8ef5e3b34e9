(* A parameter has the type that is written after it. *)
(fun (x : int) -> x) true
(* expect type error: ill-typed *)
