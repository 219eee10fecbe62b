"""One interface over the range dialects."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, Protocol

from workbench.errors import Code, Refusal
from workbench.versions.numbering import RELEASE, fabric_key, semver_key
from workbench.versions.spans import Span

BAD_RANGE = Code("bad-range", "error", "A version range is not written as its format requires.")

Dialect = Literal["npm", "qmod-spec", "cargo", "fabric"]
"""`npm` is QMOD as installers read it; `qmod-spec` is the same with `^` meaning "at least"."""


class Range(Protocol):
    """A set of versions. Ranges are hashable, and equal when written alike in one dialect."""

    @property
    def dialect(self) -> Dialect: ...

    @property
    def source(self) -> str | tuple[str, ...]:
        """As written: `parse_range(dialect, source)` rebuilds the range."""

    @property
    def text(self) -> str:
        """For display."""

    def admits(self, version: str) -> bool:
        """Never raises: text that is no version is simply not admitted."""

    def describe(self) -> str:
        """Plain words, such as "1.2.0 or later, below 2.0.0"."""


class _Range(NamedTuple):
    dialect: Dialect
    source: str | tuple[str, ...]
    text: str
    spans: tuple[Span, ...]

    def admits(self, version: str) -> bool:
        if self.dialect == "fabric":
            return self._fabric_admits(version)
        key = semver_key(version)
        if key is not None:
            for low, high, prereleases, _ in self.spans:
                if low.key <= key < high.key and (key[1] == RELEASE or key[0] in prereleases):
                    return True
        return False

    def _fabric_admits(self, version: str) -> bool:
        if version in _alternatives(self.source):
            return True
        key = fabric_key(version)
        if key is None:
            return any(span.admits_opaque(version) for span in self.spans)
        return any(low.key <= key < high.key and not opaque for low, high, _, opaque in self.spans)

    def describe(self) -> str:
        phrases = [span.describe() for span in self.spans]
        if self.dialect == "fabric":
            texts = _alternatives(self.source)
            phrases = [
                phrase or f'exactly the text "{text}"'
                for phrase, text in zip(phrases, texts, strict=True)
            ]
        return "; or ".join(dict.fromkeys(filter(None, phrases))) or "no version at all"

    def __hash__(self) -> int:
        return hash(self.source)

    def __repr__(self) -> str:
        return f"parse_range({self.dialect!r}, {self.source!r})"


def parse_range(dialect: Dialect, source: str | Sequence[str]) -> Range:
    """Read a range, or a list of which any one may hold. Raises a Refusal with BAD_RANGE."""
    return _parse(dialect, source if isinstance(source, str) else tuple(source))


def try_range(dialect: Dialect, source: str | Sequence[str]) -> Range | None:
    """As `parse_range`, but None for what is not a range."""
    try:
        return parse_range(dialect, source)
    except Refusal:
        return None


@lru_cache(maxsize=65536)
def _parse(dialect: Dialect, source: str | tuple[str, ...]) -> _Range:
    texts = _alternatives(source)
    spans = tuple(span for text in texts for span in _spans(dialect, text))
    shown = " or ".join(" ".join(text.split()) or "*" for text in texts) or "[]"
    return _Range(dialect, source, shown, spans)


def _spans(dialect: Dialect, text: str) -> list[Span]:
    try:
        if dialect == "cargo":
            from workbench.versions import cargo

            return [cargo.parse(text)]
        if dialect == "fabric":
            from workbench.versions import fabric

            return [fabric.parse(text)]
        from workbench.versions import npm

        return npm.parse(text, caret_is_minimum=dialect == "qmod-spec")
    except ValueError as advice:
        shown = text if len(text) <= 80 else f"{text[:80]}…"
        raise Refusal(BAD_RANGE, f'"{shown}" is not a version range: {advice}') from None


def _alternatives(source: str | tuple[str, ...]) -> tuple[str, ...]:
    return (source,) if isinstance(source, str) else source
