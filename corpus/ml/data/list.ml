(* `::` puts an item in front. *)
1 :: 2 :: [3; 4]
(* expect: [1; 2; 3; 4] *)
