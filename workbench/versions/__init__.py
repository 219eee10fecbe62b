"""Versions, their order, and the range dialects behind one interface."""

from workbench.versions.numbering import (
    bump,
    fabric_key,
    is_semver,
    mend_semver,
    natural_key,
    version_key,
)
from workbench.versions.ranges import BAD_RANGE, Dialect, Range, parse_range, try_range

__all__ = [
    "BAD_RANGE",
    "Dialect",
    "Range",
    "bump",
    "fabric_key",
    "is_semver",
    "mend_semver",
    "natural_key",
    "parse_range",
    "try_range",
    "version_key",
]
