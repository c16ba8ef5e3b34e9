(* An unknown can be unified with itself. *)
(fun x -> if true then x else x) 1
(* expect: 1 *)
