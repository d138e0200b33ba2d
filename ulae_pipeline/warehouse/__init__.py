"""What a run keeps: the DuckDB warehouse and the folder of each year-end's files."""
