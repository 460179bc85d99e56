"""Difference logic: bounds on `x - y` are edges, and they conflict exactly when some cycle is negative."""
