"""Builds the forms that a record prints: literals, substituted formulas, comparisons and columns."""
