-- The first branch whose condition holds runs.
for a = 0, 3 do
  if a == 0 then print("a") elseif a == 1 then print("b") elseif a == 2 then print("c") end
  if a < 3 then else print("d") end
end
-- expect: a
-- expect: b
-- expect: c
-- expect: d
