(* A condition is a boolean. *)
if 1 then 2 else 3
(* expect type error: ill-typed *)
