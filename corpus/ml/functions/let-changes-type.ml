(* An inner variable hides the type of an outer one. *)
let x = 1 in let x = x < 2 in x
(* expect: true *)
