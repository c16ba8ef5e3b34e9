(* Two types of references have to agree in their content. *)
!(if true then ref 1 else ref true)
(* expect type error: ill-typed *)
