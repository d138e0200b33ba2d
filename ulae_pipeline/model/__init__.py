"""Schemas, settings and errors: the vocabulary that every other layer shares."""
