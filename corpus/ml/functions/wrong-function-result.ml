(* Two function types have to agree in their results. *)
(fun f -> f 1 + 1) (fun x -> true)
(* expect type error: ill-typed *)
