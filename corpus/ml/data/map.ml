(* A polymorphic function on lists. *)
let rec map f = fun l -> match l with [] -> [] | h :: t -> f h :: map f t in map (fun n -> n < 2) (map (fun n -> n + 1) [0; 1])
(* expect: [true; false] *)
