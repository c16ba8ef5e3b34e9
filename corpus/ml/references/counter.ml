(* Each call makes a new reference. *)
let make u = let r = ref 0 in fun u -> r := !r + 1; !r in let a = make () in let b = make () in let x = a () in let y = a () in (y, b ())
(* expect: (2, 1) *)
