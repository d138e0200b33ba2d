"""What changed between two runs, from the files in their folders."""
