import pytest

from tests.formats.upsm.samples import pdz
from workbench.errors import Refusal
from workbench.formats.upsm.pdz import read_pdz

WHOLE = pdz(("a", 1, b"odd", False), ("sfx/beep", 5, b"pcm", True), ("main", 1, b"code", True))


def unpacked(data):
    return {name: blob.read() for name, blob in read_pdz(data, "main.pdz").items()}


def test_entries_may_start_unaligned_and_audio_has_a_prefix():
    assert unpacked(WHOLE) == {
        "a.luac": b"odd",
        "sfx/beep.pda": b"Playdate AUD\x44\xac\x00\x02pcm",
        "main.luac": b"code",
    }


def test_a_container_cut_anywhere_inside_an_entry_is_refused():
    opened = []
    for length in range(len(WHOLE)):
        try:
            opened.append(len(unpacked(WHOLE[:length])))
        except Refusal as refusal:
            assert refusal.code.name == "upsm-bad-pdz"
    assert opened == [0, 1, 2]


def stating(size):
    data = pdz(("abc", 1, bytes(1000), True))
    return data[:24] + size.to_bytes(4, "little") + data[28:]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (pdz(flags=0x40000000), "encrypted"),
        (pdz(("x", 9, b"", False)), "unknown type 9"),
        (pdz(("../x", 1, b"", False)), "climbs out"),
        (stating(10), "stated size"),
        (stating(2**32 - 1), "far beyond its size"),
        (stating(1000)[:-6] + b"broken", "does not unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_container_is_refused_with_its_cause(data, words):
    with pytest.raises(Refusal, match=words):
        unpacked(data)
