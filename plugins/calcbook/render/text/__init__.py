"""A calc as plain text."""
