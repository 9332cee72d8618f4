"""Runs a schedule: the same steps for each row of a table."""
