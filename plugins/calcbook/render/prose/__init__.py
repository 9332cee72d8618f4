"""Reads the HTML that the host's Markdown made of the prose into blocks, for Word and text."""
