-- An integer has 64 bits, and wraps around.
print(65536 * 65536)
print(9223372036854775807 + 1)
-- expect: 4294967296
-- expect: -9223372036854775808
