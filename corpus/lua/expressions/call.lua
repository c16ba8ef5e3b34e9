-- A lone expression may call a function.
-- expect: 3
(function(a) return a + 1 end)(2)