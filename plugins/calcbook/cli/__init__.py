"""The `calcbook` command."""
