"""The five systems. Each takes pandas objects and returns a frozen result; `compute` feeds them."""
