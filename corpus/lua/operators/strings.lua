-- `..` takes strings and numbers, and `#` counts bytes.
print("a" .. 1 .. 2.0)
print(#"abc")
-- expect: a12.0
-- expect: 3
