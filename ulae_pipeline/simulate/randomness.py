"""Seeded random numbers."""

import zlib

import numpy as np

from ulae_pipeline.model.keys import Floats

LINGERS = 0.5


def stream(seed: int, *purpose: str) -> np.random.Generator:
    """A generator for one purpose, so that changing one part of a book leaves the rest alone."""
    return np.random.default_rng([seed, *(zlib.crc32(word.encode()) for word in purpose)])


def lingering_factors(rng: np.random.Generator, years: int, spread: float) -> Floats:
    """Yearly lognormal factors with mean 1, each keeping half of the year before's log error."""
    errors = rng.standard_normal(years)
    for year in range(1, years):
        errors[year] = LINGERS * errors[year - 1] + np.sqrt(1 - LINGERS**2) * errors[year]
    return np.asarray(np.exp(spread * errors - spread**2 / 2))
