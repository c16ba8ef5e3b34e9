(* `&&` runs its right operand only after a true one. *)
if false && 1 / 0 = 0 then false else true && true
(* expect: true *)
