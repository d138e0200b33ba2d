"""What must hold across the tables of a study: names, units, dates and agreement."""
