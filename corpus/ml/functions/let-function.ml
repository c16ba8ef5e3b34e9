(* Without `rec`, a function calls the outer one of its name. *)
let f x = x + 1 in let f x = f x * 10 in f 2
(* expect: 30 *)
