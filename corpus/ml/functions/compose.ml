(* The type of composition has three variables. *)
fun f -> fun g -> fun x -> f (g x)
(* expect: <fun> *)
