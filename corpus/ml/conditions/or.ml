(* `||` runs its right operand only after a false one. *)
if true || 1 / 0 = 0 then false || false else true
(* expect: false *)
