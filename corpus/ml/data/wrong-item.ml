(* All items have one type. *)
[1; true]
(* expect type error: ill-typed *)
