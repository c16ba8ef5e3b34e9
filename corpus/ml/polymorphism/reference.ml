(* The type of a new reference is not generalised. *)
let r = ref [] in r := [1]; r := [true]
(* expect type error: ill-typed *)
