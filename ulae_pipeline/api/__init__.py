"""The Python interface: load a study, run it, get DataFrames. It never imports Dagster."""
