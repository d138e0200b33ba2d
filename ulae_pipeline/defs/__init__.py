"""Dagster assets, checks and jobs: wiring, with no arithmetic."""
