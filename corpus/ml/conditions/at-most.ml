(* `<=` is true of equal integers. *)
if 4 <= 3 then 1 else if 3 <= 3 then 2 else 3
(* expect: 2 *)
