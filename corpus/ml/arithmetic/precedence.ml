(* `*` binds more tightly than `+` and `-`, which group to the left. *)
10 - 3 - 2 + 4 * 5
(* expect: 25 *)
