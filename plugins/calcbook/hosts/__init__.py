"""The entry points: the MkDocs plugin, the Markdown extension and the command's launcher, with their adapters."""
