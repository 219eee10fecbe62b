"""The Fabric loader's version predicates."""

from workbench.versions.numbering import fabric_key, pattern
from workbench.versions.spans import Span, below_series, compared, next_series, overlap

_TERM = r"([<>]=?|[=~^]|)(.*)"
_WILDCARD = r"([0-9]++(?:\.[0-9]++|(?!))*+)(?:\.[xX*]|(?!))++(?:\+.*)?"
# What Java's trim() takes off, which is all that the loader ignores.
_BLANKS = "".join(map(chr, range(33)))


def parse(text: str) -> Span:
    """The versions that meet every space-separated term. Raises ValueError with advice."""
    terms = (term.strip(_BLANKS) for term in text.split(" "))
    return overlap(_term(term) for term in terms if term not in ("", "*"))


def _term(term: str) -> Span:
    ((operator, operand),) = pattern(_TERM).findall(term)[:1]
    if not operand:
        raise ValueError(f'put a version right after "{operator}", with no space: "{operator}1.20"')
    wildcard = pattern(_WILDCARD).fullmatch(operand)
    if wildcard and fabric_key(wildcard[1]):
        if operator not in ("", "="):
            raise ValueError(
                f'a wildcard cannot follow "{operator}"; write "{operator}{wildcard[1]}"'
            )
        operator, operand = "~" if "." in wildcard[1] else "^", f"{wildcard[1]}-"
    key = fabric_key(operand)
    if key is None:
        if operator in ("<", ">"):
            raise ValueError(
                f'"{operator}" needs a version of dotted numbers, such as "{operator}1.20.1"; '
                "separate two comparisons with a space"
            )
        return Span(opaque=frozenset({operand}))
    shown = operand.partition("+")[0].removesuffix("-")
    if operator in ("~", "^"):
        ceiling = below_series(next_series(key[0], 2 if operator == "~" else 1))
        return overlap((compared(">=", key, shown), ceiling))
    return compared(operator or "=", key, shown)
