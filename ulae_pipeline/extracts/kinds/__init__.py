"""The kinds of table, each with the reader that makes its canonical rows."""
