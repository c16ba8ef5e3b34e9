// Only integers have an order.
true < false
// expect error: error
