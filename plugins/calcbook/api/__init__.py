"""The Python API, for scripts and notebooks. `calcbook` itself has its public names."""
