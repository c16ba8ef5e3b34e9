(* The type of an application is not generalised. *)
let f = (fun x -> ref x) [] in f := [1]; f := [true]
(* expect type error: ill-typed *)
