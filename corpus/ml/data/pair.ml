(* A pair keeps the order of its parts. *)
let p = (1, true) in (snd p, fst p)
(* expect: (true, 1) *)
