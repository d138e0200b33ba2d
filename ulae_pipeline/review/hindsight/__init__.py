"""Each method at earlier year-ends, on what was known then, against what followed."""
