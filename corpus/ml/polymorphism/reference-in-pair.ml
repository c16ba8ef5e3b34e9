(* A pair with a new reference in it is no value. *)
let p = (ref [], 0) in fst p := [1]; fst p := [true]
(* expect type error: ill-typed *)
