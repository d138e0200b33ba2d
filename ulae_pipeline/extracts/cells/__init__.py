"""What one cell says: its text, its figure or its year."""
