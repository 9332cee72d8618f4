"""A calc as a Word file."""
