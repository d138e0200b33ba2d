"""What claim-level files let us measure, at the run's own valuation."""
