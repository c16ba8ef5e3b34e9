(* Pairs, lists and constants are values. *)
let p = ((1, true), ((false, ()), ([[]; []], (fun (n : int) -> n) :: []))) in let q = ((0 : int), []) in (1 :: snd q, true :: snd q)
(* expect: ([1], [true]) *)
