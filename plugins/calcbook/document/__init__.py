"""Typed blocks, built from records. They decide what is shown, and a renderer decides only how."""
