"""Runs statements, with a file for each kind. A rule takes the sheet, its statement and its options."""
