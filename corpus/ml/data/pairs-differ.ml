(* Two types of pairs have to agree in both parts. *)
if true then (1, 2) else (1, false)
(* expect type error: ill-typed *)
