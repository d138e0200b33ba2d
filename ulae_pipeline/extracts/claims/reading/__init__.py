"""One claim-level table, from its cells to columns of numbers."""
