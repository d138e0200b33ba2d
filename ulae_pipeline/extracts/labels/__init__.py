"""What a header, a title or the name of a line means."""
