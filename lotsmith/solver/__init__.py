"""Branch-and-price for the lot-type design problem; docs/algorithm.md explains the method."""
