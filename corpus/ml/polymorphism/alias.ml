(* A variable is a value, so its copy is polymorphic too. *)
let f x = x in let g = f in if g true then g 1 else 2
(* expect: 1 *)
