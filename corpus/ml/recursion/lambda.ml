(* A recursive function may be written with `fun`. *)
let rec f = fun n -> if n < 1 then 0 else n + f (n - 1) in f 4
(* expect: 10 *)
