import pytest

from workbench.errors import Refusal
from workbench.files.paths import confine, name_fault


@pytest.mark.parametrize(
    "path", ["../a", "a/../../b", "/a", "\\a", "C:a", "./c:/a", "a\\..\\b", "a\0"]
)
def test_a_path_that_could_leave_its_root_is_refused_by_name(path):
    with pytest.raises(Refusal) as caught:
        confine(path)
    assert path in caught.value.message


def test_a_safe_path_comes_back_clean():
    assert confine("./a\\b//c../") == "a/b/c.."


@pytest.mark.parametrize("name", ["", "..", "a:b", "NUL", "com1.txt", "a.", "a ", "a\n", "x" * 256])
def test_names_that_some_system_refuses_are_known(name):
    assert name_fault(name)


@pytest.mark.parametrize("name", ["console", "a b.c", "ü+x64", ".hidden"])
def test_ordinary_names_pass(name):
    assert name_fault(name) is None
