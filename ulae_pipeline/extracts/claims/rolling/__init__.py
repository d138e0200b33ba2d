"""A study's claim-level tables, rolled up into canonical rows."""
