"""Names the characters that word processors, web pages and merges leave in a file."""

import unicodedata


def stray_character(text: str, at: int) -> str | None:
    character = text[at : at + 1]
    if not character or character in " \t\r\n":
        return None
    if text.startswith(("<<<<<<<", "=======", ">>>>>>>"), at):
        return "this is a merge conflict marker; keep one side and remove the markers"
    if character in "“”„‘’":
        return f'{character} is a typographic quote; use a straight " instead'
    if character == "\ufeff":
        return "there is a stray byte-order mark here; delete it"
    if not character.isprintable():
        name = unicodedata.name(character, "control character").lower()
        return f"there is an invisible {name} (U+{ord(character):04X}) here; delete it"
    return None
