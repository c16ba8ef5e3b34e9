(* The functions of one `let rec` call each other. *)
let rec even n = if n = 0 then true else odd (n - 1) and odd n = if n = 0 then false else even (n - 1) in even 7
(* expect: false *)
