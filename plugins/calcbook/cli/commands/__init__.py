"""One module for each command. Its `register` adds it to the parser, and its function returns the exit code."""
