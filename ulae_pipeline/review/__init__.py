"""From the methods' answers to one reserve, and the evidence for it."""
