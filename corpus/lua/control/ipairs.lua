-- `ipairs` stops at the first `nil`.
for i, a in ipairs({"a", false, nil, "b"}) do print(i) print(a) end
-- expect: 1
-- expect: a
-- expect: 2
-- expect: false
