(* A `match` takes a list apart. *)
let rec sum l = match l with [] -> 0 | h :: t -> h + sum t in sum [1; 20; 300]
(* expect: 321 *)
