(* A parameter hides the type of an outer variable. *)
let x = 1 in (fun x -> if x then 2 else 3) true
(* expect: 2 *)
