(* Both branches have one type, though only one runs. *)
if true then 1 else false
(* expect type error: ill-typed *)
