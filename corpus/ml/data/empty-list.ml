(* `[]` is a list of any type. *)
true :: []
(* expect: [true] *)
