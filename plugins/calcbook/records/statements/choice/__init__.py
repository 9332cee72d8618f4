"""Runs `choose`."""
