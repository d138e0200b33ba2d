"""One file for each reserving method, and the parts that they share."""
