(* No type contains itself. *)
let f = fun x -> x x in 1
(* expect type error: ill-typed *)
