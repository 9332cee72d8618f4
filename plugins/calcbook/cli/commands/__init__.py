"""One module for each command.

Its `register` adds it to the parser. Its function takes each argument as a keyword, and returns the exit code.
"""
