"""Writes blocks as HTML, for the screen and for print, and puts it into the prose that Markdown converts."""
