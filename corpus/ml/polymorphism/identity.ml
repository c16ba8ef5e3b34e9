(* A function that `let` binds can be used at two types. *)
let id = fun x -> x in if id true then id 1 else 2
(* expect: 1 *)
