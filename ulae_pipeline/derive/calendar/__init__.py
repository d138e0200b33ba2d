"""The calendar-year table: supplied figures first, then those derived from triangles."""
