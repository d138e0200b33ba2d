"""Claim-level files: loss runs, listings and transactions.

`reading` finds such a table and reduces it to numbers, leaving behind every column that is not
needed. `rolling` turns all of a study's tables into canonical rows, in DuckDB.
"""
