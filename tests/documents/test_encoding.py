"""Files as people save them read like clean ones, and are saved back as they came."""

import pytest

from workbench.documents import load
from workbench.errors import Refusal

TEXTS = {
    "json": '{\n  "name": "Café",\n  "v": "1"\n}\n',
    "toml": 'name = "Café"\nv = "1"\n',
    "yaml": 'name: Café\nv: "1"\n',
    "keyvalue": "name = Café\nv = 1\n",
}
WAYS = {
    "bom": (lambda text: text.encode("utf-8-sig"), ["bom"]),
    "utf-16": (lambda text: text.encode("utf-16"), ["encoding"]),
    "utf-16-be": (lambda text: ("\ufeff" + text).encode("utf-16-be"), ["encoding"]),
    "unmarked utf-16": (lambda text: text.encode("utf-16-le"), ["encoding"]),
    "utf-32": (lambda text: text.encode("utf-32"), ["encoding"]),
    "windows-1252": (lambda text: text.encode("cp1252"), ["encoding"]),
    "crlf": (lambda text: text.replace("\n", "\r\n").encode(), []),
    "cr": (lambda text: text.replace("\n", "\r").encode(), ["cr-line-ends"]),
    "mixed": (lambda text: text.replace("\n", "\r\n", 1).encode(), []),
    "no final newline": (lambda text: text.rstrip().encode(), []),
}


@pytest.mark.parametrize("syntax", TEXTS)
@pytest.mark.parametrize("way", WAYS)
def test_a_file_reads_the_same_and_is_saved_the_same_way(syntax, way):
    save, kinds = WAYS[way]
    clean, document = load(TEXTS[syntax].encode(), syntax), load(save(TEXTS[syntax]), syntax)
    assert document.value == {"name": "Café", "v": "1"}
    assert document.place(("v",)) == clean.place(("v",))
    assert [oddity.kind for oddity in document.oddities] == kinds
    edited = document.set(("name",), "Thé").set(("w",), "x")
    assert edited.to_bytes() == save(clean.set(("name",), "Thé").set(("w",), "x").text)
    for kind in kinds:
        assert document.without(kind) == clean


def test_a_character_that_the_encoding_cannot_hold_is_refused():
    document = load("name=Café\n".encode("cp1252"), "keyvalue")
    for attempt in (lambda: document.set(("name",), "夜"), lambda: document.splice(0, 0, "夜")):
        with pytest.raises(Refusal, match=r"Windows-1252.*cannot hold.*U\+591C"):
            attempt()
    assert document.without("encoding").set(("name",), "夜").text == "name=夜\n"


def test_retyping_the_only_accent_keeps_the_encoding():
    document = load(b"name=Caf\xe9\n", "keyvalue").set(("name",), "Caf")
    assert not document.oddities
    assert document.set(("name",), "Café").to_bytes() == b"name=Caf\xe9\n"


def test_text_that_would_pass_for_utf_8_is_refused():
    with pytest.raises(Refusal, match="misread"):
        load(b"name=Caf\xe9\n", "keyvalue").set(("name",), "Ã©")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"a=\xc3\xa9\nb=\xe9\n", "mixes UTF-8 with another encoding"),
        (b"a=1\nb=\x81\n", "neither UTF-8"),
        (b"\xef\xbb\xbfa=1\nb=\xe9\n", "starts as UTF-8"),
        (b"a=1\nb=\0\0\0", "binary or damaged"),
        (b"a=\xff\nb=\0", "binary or damaged"),
    ],
)
def test_undecodable_bytes_are_named_and_survive_an_edit_of_the_source(data, cause):
    document = load(data, "keyvalue")
    assert cause in document.error.message
    assert (document.error.line, document.error.column, document.value) == (2, 3, None)
    assert document.splice(0, 1, "z").to_bytes() == data.replace(b"a", b"z")


def test_another_alphabet_is_edited_in_place_but_never_converted_on_a_guess():
    document = load("name=Ночь\nv=1\n".encode("cp1251"), "keyvalue")
    assert document.set(("v",), 2).to_bytes().decode("cp1251") == "name=Ночь\nv=2\n"
    with pytest.raises(Refusal, match="another code page"):
        document.without("encoding")


def test_a_truncated_utf_16_file_is_an_error():
    assert "UTF-16" in load("a=1".encode("utf-16")[:-1], "keyvalue").error.message
