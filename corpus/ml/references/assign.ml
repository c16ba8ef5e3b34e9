(* An assignment changes the content. *)
let r = ref 1 in r := !r + 10; !r
(* expect: 11 *)
