"""Compares a project with an earlier revision of it, or with results that were stored."""
