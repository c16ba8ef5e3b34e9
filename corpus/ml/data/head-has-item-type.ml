(* The head of a pattern has the type of the items. *)
match [1] with [] -> false | h :: t -> h
(* expect type error: ill-typed *)
