(* An assignment keeps the type of the content. *)
ref 1 := true
(* expect type error: ill-typed *)
