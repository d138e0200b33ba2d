"""Measurements of speed and accuracy. They are run by hand, and docs/ holds their figures."""
