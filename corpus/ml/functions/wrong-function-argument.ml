(* Two function types have to agree in their arguments. *)
(fun f -> f 1) (fun x -> if x then 1 else 2)
(* expect type error: ill-typed *)
