import pytest

from workbench.errors import Refusal
from workbench.patching.options import Options, parse_options


@pytest.mark.parametrize(
    "text",
    [
        "-s -p1 -d src/ -R -l -E -F0 --binary -N",
        "-sRlENp 1 -dsrc -F 0 --binary",
        "--quiet --strip=1 --directory ./src --reverse --ignore-whitespace --remove-empty-files "
        "--fuzz=0 --binary --forward",
    ],
)
def test_every_spelling_gives_the_same_options(text):
    assert parse_options(text) == Options(1, "src", True, True, True, 0, True)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("-p1 -o out", '"-o" would write'),
        ("-so out", '"-o" would write'),
        ("--output=out", '"--output" would write'),
        ("-r rejects", '"-r" would write'),
        ("-b", '"-b" would write'),
        ("-i other.patch", '"-i" would read'),
        ("-e", '"-e" would run'),
        ("-p1 main.lua", '"main.lua" is not an option'),
        ("--dry-run", '"--dry-run" is not supported'),
        ("-Q", '"-Q" is not supported'),
        ("--binary=no", '"--binary=no" is not supported'),
        ("-d", '"-d" needs a value'),
        ("-p-1", '"-p" takes a number'),
        ("-d ../src", '"../src" climbs out'),
        ("-d /src", '"/src" is absolute'),
        ("-d C:src", '"C:src" starts with a drive letter'),
    ],
)
def test_any_other_option_is_refused_by_name(text, named):
    with pytest.raises(Refusal, match=named):
        parse_options(text)
