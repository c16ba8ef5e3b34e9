(* A recursive function calls itself. *)
let rec f n = if n < 1 then 1 else n * f (n - 1) in f 5
(* expect: 120 *)
