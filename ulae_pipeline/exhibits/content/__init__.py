"""What the workbook and the report both say, apart from how either shows it."""
