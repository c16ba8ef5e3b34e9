(* A variable has to be bound, even where it is never read. *)
if true then 1 else y
(* expect type error: ill-typed *)
