"""Finds the greatest or the least value of a formula over an interval or a box.

All of it looks for the greatest *height*, which is the formula's value for a maximum, and its negative for a minimum.
"""
