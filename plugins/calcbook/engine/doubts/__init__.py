"""Warnings for text that has one meaning in the language, but is often written with another in mind.

A doubt never changes a value. Its hints show how to write each meaning so that no doubt is left.
"""
