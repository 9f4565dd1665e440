"""The form for a new order, and for running one again."""
