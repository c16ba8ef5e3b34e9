(* A recursive function is polymorphic after its definition. *)
let rec f x = x in if f true then f 1 else 2
(* expect: 1 *)
