(* A function keeps the variables of the place where it was made. *)
let x = 1 in let f = fun y -> x + y in let x = 100 in f 10
(* expect: 11 *)
