"""Writes a document as HTML, PDF, Word or plain text."""
