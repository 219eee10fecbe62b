"""Recognising, mending, ordering and bumping versions."""

import pytest
import semver
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import Refusal
from workbench.versions import bump, fabric_key, is_semver, mend_semver, natural_key, version_key


@given(st.sampled_from(["", "1.0.", "1.0.0", "1.0.0-"]), st.text("01a.-+v", max_size=8))
def test_the_quick_check_agrees_with_the_semver_library(start, rest):
    assert is_semver(start + rest) == semver.Version.is_valid(start + rest)


@pytest.mark.parametrize("text", ["1.0.0\n", " 1.0.0", "v1.0.0", "1.0", "١.0.0", "1.0.0-01", ""])
def test_near_misses_are_not_semver(text):
    assert not is_semver(text)


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("1.0", "1.0.0"),
        ("2", "2.0.0"),
        (" v1.2.3 ", "1.2.3"),
        ("1.2-beta", "1.2.0-beta"),
        ("1.2.3.4", None),
        ("1.05", None),
        ("2024-10-15", None),
        ("1.1.8a", None),
        ("", None),
    ],
)
def test_a_version_is_mended_only_where_that_is_certain(text, mended):
    assert mend_semver(text) == mended


@pytest.mark.parametrize(
    ("version", "major", "minor", "patch"),
    [
        ("1.2.3", "2.0.0", "1.3.0", "1.2.4"),
        ("1.2.3+build.7", "2.0.0", "1.3.0", "1.2.4"),
        ("1.2.0-rc.1", "2.0.0", "1.2.0", "1.2.0"),
    ],
)
def test_bumping_gives_the_next_release(version, major, minor, patch):
    assert [bump(version, part) for part in ("major", "minor", "patch")] == [major, minor, patch]


def test_a_version_too_long_for_the_library_is_refused():
    with pytest.raises(Refusal):
        bump("1.0.0-" + "a" * 250, "patch")


def test_bumping_other_text_says_how_to_write_it():
    with pytest.raises(Refusal, match=r'such as "1\.4\.0"'):
        bump("1.4", "patch")


@pytest.mark.parametrize(
    ("key", "ascending"),
    [
        (version_key, "beta2 beta10 0.0.0 1.0.0-2 1.0.0-10 1.0.0-a 1.0 v1.1.8 1.1.8a 1.1.9 1.10"),
        (version_key, "1.0.0+build.9 1.0.0+build.10"),
        (fabric_key, "1.20- 1.20-9 1.20-10 1.20-01 1.20-rc 1.20 1.20.0.1 01.021"),
        (natural_key, "2 10 a2 A10 b"),
    ],
)
def test_versions_sort_oldest_first(key, ascending):
    descending = ascending.split()[::-1]
    assert sorted(descending, key=key) == ascending.split()


@pytest.mark.parametrize("text", ["v1.2", "1.1.8a", "18w50a", "1.2147483648", "1.2-be_ta", ""])
def test_fabric_has_no_order_for_opaque_versions(text):
    assert fabric_key(text) is None


@given(st.sets(st.text("019.-+av²", max_size=7) | st.text(), min_size=2))
def test_any_two_texts_have_an_order(texts):
    assert sorted(texts, key=version_key) == sorted(texts, key=version_key, reverse=True)[::-1]
