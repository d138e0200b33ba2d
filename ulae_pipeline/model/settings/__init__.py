"""What `ulae.toml` may say, and what it means for each segment."""
