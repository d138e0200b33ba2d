"""What people read: the terminal summary and the result files."""
