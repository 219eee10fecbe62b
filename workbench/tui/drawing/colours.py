"""The style of each role, from the Textual theme. No meaning rests on colour alone."""

from rich.style import Style
from textual.color import Color
from textual.theme import Theme

Colours = dict[str, Style]

_HUES = {
    "error": "error",
    "warning": "warning",
    "ok": "success",
    "accent": "primary",
    "added": "success",
    "removed": "error",
    "key": "primary",
    "string": "success",
    "number": "accent",
}


def colours_of(theme: Theme, *, monochrome: bool) -> Colours:
    colours = _terminal(theme, monochrome) if theme.ansi or monochrome else _blended(theme)
    colours["note"] = colours["dim"]
    colours["title"] = colours["accent"] + Style(bold=True)
    colours["bold"] = colours[""] + Style(bold=True)
    colours["caret"] = colours[""] + Style(reverse=True)
    colours["match"] = colours["warning"] + Style(reverse=True)
    return colours


def _terminal(theme: Theme, monochrome: bool) -> Colours:
    """The terminal's own sixteen colours, or none."""
    colours = {
        role: Style() if monochrome else Style(color=Color.parse(getattr(theme, hue)).rich_color)
        for role, hue in _HUES.items()
    }
    return colours | {
        "": Style(),
        "dim": Style(dim=True),
        "border": Style(dim=True),
        "cursor": Style(reverse=True),
        "chosen": Style(bold=True, underline=True),
        "entry": Style(underline=True),
        "added-word": colours["added"] + Style(reverse=True),
        "removed-word": colours["removed"] + Style(reverse=True),
    }


def _blended(theme: Theme) -> Colours:
    ground = Color.parse(theme.background or ("#121212" if theme.dark else "#efefef"))
    ink = Color.parse(theme.foreground) if theme.foreground else ground.inverse

    def style(text: Color, behind: Color = ground, bold: bool = False) -> Style:
        return Style(color=text.rich_color, bgcolor=behind.rich_color, bold=bold or None)

    hues = {role: Color.parse(getattr(theme, hue) or theme.primary) for role, hue in _HUES.items()}
    colours = {role: style(hue.blend(ink, 0.3)) for role, hue in hues.items()}
    return colours | {
        "": style(ink),
        "dim": style(ground.blend(ink, 0.62)),
        "border": style(ground.blend(ink, 0.3)),
        "cursor": style(ink, ground.blend(hues["accent"], 0.45), bold=True),
        "chosen": style(ink, ground.blend(ink, 0.14)),
        "entry": style(ink, ground.blend(ink, 0.14)),
        "added-word": style(ink, ground.blend(hues["added"], 0.4), bold=True),
        "removed-word": style(ink, ground.blend(hues["removed"], 0.45), bold=True),
    }
