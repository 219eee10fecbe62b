"""Checks licence names against the SPDX list."""

from collections.abc import Iterator
from functools import lru_cache

from workbench.errors import Code, Severity
from workbench.formats.checking import is_placeholder
from workbench.model.problem import Place, Problem, problem
from workbench.model.wording import did_you_mean

NOT_SPDX = Code("licence-not-spdx", "warning", "A licence is not named by its SPDX identifier.")

# Offered in the editor, and known without loading the whole list.
COMMON_LICENCES = (
    *("MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "MPL-2.0", "Unlicense", "CC0-1.0"),
    *("GPL-2.0-only", "GPL-3.0-only", "GPL-3.0-or-later", "LGPL-2.1-only", "LGPL-3.0-only"),
    *("LGPL-3.0-or-later", "CC-BY-4.0", "CC-BY-SA-4.0", "CC-BY-NC-4.0", "CC-BY-NC-SA-4.0"),
)


def licence_rule(value: str, place: Place, severity: Severity = "warning") -> Iterator[Problem]:
    if not value or value in COMMON_LICENCES or is_placeholder(value):
        return
    spelling = _spelling(value)
    if spelling == value:
        return
    spelling = spelling or _spelling("-".join(value.split()))
    if spelling:
        message = f'SPDX spells this licence "{spelling}"'
        yield problem(NOT_SPDX, message, place, fix=place.fix_to(spelling), severity=severity)
    else:
        advice = did_you_mean(value, COMMON_LICENCES) or '; use one such as "MIT"'
        message = f'"{value}" is not an SPDX licence identifier{advice}'
        yield problem(NOT_SPDX, message, place, severity=severity)


@lru_cache(maxsize=256)
def _spelling(expression: str) -> str | None:
    from packaging.licenses import canonicalize_license_expression

    if len(expression) > 200:
        return None
    try:
        return canonicalize_license_expression(expression)
    except ValueError:
        return None
