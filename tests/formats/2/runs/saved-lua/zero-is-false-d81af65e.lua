-- Found in rules:zero-is-false (E-Truthy: every other value counts as true, even 0 and the empty string), which gave true.
print(not 0)
-- expect: false
--
-- It gave:
--     true
