(* So is one that is written with `fun`. *)
let rec f = fun x -> x in if f true then f 1 else 2
(* expect: 1 *)
