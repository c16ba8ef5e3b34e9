(* Two types of lists have to agree in their items. *)
if true then [1] else [true]
(* expect type error: ill-typed *)
