-- Only a table can be indexed, and not assigned under `nil`.
local a = {}
print((pcall(function() return a.x.y end)))
print(a[nil])
a[nil] = 1
-- expect: false
-- expect: nil
-- expect error: error
