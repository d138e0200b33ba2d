"""Annual statements to experience rows, and the proof that they add up."""
