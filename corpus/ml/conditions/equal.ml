(* `=` tells equal integers from others. *)
if 2 = 3 then 1 else if 3 = 3 then 2 else 3
(* expect: 2 *)
