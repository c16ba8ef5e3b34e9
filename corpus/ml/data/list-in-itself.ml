(* No list is its own item. *)
let f = fun x -> x :: x in 1
(* expect type error: ill-typed *)
