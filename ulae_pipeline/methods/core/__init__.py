"""The contract that every method follows, and calculations that several use."""
