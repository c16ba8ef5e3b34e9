-- The arguments run before a call of something else fails.
z(print(1))
-- expect: 1
-- expect error: error
