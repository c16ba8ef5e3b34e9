(* An expression has the type that is written after it. *)
(1 : bool)
(* expect type error: ill-typed *)
