(* The head has the type of the other items. *)
true :: [1]
(* expect type error: ill-typed *)
