"""Atomic writes, confined paths, and folders and zips behind one interface."""
