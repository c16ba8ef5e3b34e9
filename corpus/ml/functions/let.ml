(* An initialiser sees the outer variable of the same name. *)
let x = 1 in let x = x + 10 in x
(* expect: 11 *)
