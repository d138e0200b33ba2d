"""Canonical tables to the triangles, calendar years and projections that methods need."""
