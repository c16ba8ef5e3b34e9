(* Only the branch that is chosen runs. *)
(if true then 1 else 1 / 0) + (if false then 1 / 0 else 20)
(* expect: 21 *)
