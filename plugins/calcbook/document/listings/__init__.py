"""The listings that a page can ask for: the calcs, the checks, the changes and its notation."""
