(* Application groups to the left. *)
(fun x -> fun y -> x - y) 10 3
(* expect: 7 *)
