(* An annotation makes a type less general. *)
(fun (f : int -> int) -> f (3 : int)) (fun x -> x)
(* expect: 3 *)
