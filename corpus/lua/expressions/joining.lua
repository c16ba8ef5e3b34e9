-- `..` binds more loosely than `+`.
-- expect: 3a
1 + 2 .. "a"