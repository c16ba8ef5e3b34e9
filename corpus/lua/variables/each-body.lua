-- Each body is a scope, and each turn of a loop has variables of its own.
local x, fs = 1, {}
if x then local x = 2 end
if not x then else local x = 3 end
for x = 4, 5 do fs[#fs + 1] = function() return x end end
for i, x in ipairs({6, 7}) do fs[#fs + 1] = function() return x + i end end
repeat local x = 8 until x == 8
for i, f in ipairs(fs) do print(f()) end
print(x)
-- expect: 4
-- expect: 5
-- expect: 7
-- expect: 9
-- expect: 1
