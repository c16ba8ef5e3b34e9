(* `not` turns each boolean into the other. *)
if not true then true else not (not false)
(* expect: false *)
