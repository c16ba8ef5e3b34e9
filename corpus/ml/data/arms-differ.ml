(* Both arms have one type. *)
match [1] with [] -> 0 | h :: t -> true
(* expect type error: ill-typed *)
