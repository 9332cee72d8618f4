"""All that the hosts take from another library beyond what it documents, with a module for each library.

pyproject.toml bounds each library, and tests/hosts/adapters/ fails when one changes.
"""
