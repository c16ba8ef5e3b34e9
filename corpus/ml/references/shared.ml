(* Two variables can hold one reference. *)
let r = ref 1 in let s = r in s := 2; !r
(* expect: 2 *)
