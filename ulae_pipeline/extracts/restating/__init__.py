"""Ratios, parts and movements, restated as the amounts and balances of the canonical tables."""
