"""Resony's formula reserves: DCC paid per unit of case reserve disposed of, by age."""
