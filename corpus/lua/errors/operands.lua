-- An operand of the wrong kind is an error.
local function try(f) print((pcall(f))) end
try(function() return nil + 1 end)
try(function() return -"a" end)
try(function() return "a" < 1 end)
try(function() return 1 < "a" end)
try(function() return 1 // 0 end)
try(function() return true .. "a" end)
try(function() return #1 end)
-- expect: false
-- expect: false
-- expect: false
-- expect: false
-- expect: false
-- expect: false
-- expect: false
