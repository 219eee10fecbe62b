"""Chooses versions for every format, and says why when there is no choice that works."""

from workbench.resolve.resolver import resolve

__all__ = ["resolve"]
