(* An assignment gives `()`. *)
ref 1 := 2
(* expect: () *)
