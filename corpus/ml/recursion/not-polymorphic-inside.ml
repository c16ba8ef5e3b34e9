(* A recursive function has one type in its own body. *)
let rec f x = if x then 1 else f 2 in 3
(* expect type error: ill-typed *)
