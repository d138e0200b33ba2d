"""Conditions under which methods fail, and which way they push each."""
