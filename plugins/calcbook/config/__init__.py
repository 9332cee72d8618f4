"""A project's settings, and how they are read from its configuration file and from a calc's front matter."""
