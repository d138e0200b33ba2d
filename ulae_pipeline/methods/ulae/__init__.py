"""Methods for unallocated expense, or Adjusting and Other."""
