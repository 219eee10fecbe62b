"""Turns lines of text into terminal cells, sending only those that changed."""
