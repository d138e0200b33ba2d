"""Users' files to canonical tables."""
