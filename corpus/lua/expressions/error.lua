-- What it raises is an error.
-- expect error: error
(function() error(1) end)()