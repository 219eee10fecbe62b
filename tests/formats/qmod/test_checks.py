import json

import pytest

from tests.cli.running import ask, run
from tests.formats.qmod.mods import files_of, manifest, needs, qmod, source
from tests.formats.trying import call_every_hook, packages_at, spoilt
from tests.making import as_bytes, make_folder, make_zip

LINK = "https://example.org/hooks/releases/download/v0.18.2/hooks.qmod"


def copying(destination):
    return {"fileCopies": [{"name": "a.png", "destination": destination}]}


FULL = manifest(
    packageVersion="1.40.8_7379",
    description="Trails.",
    porter="Port Team",
    isLibrary=False,
    lateModFiles=["liblate.so"],
    libraryFiles=["lib/libshared.so"],
    dependencies=needs("hooks", "^0.18.0", downloadIfMissing=LINK, required=True),
    copyExtensions=[{"extension": "trail", "destination": "/sdcard/Trails"}],
    **copying("/sdcard/ModData/com.example.game/a.png"),
)


def test_a_mod_with_every_field_has_no_problem(tmp_path):
    assert ask("check", make_zip(tmp_path / "a.qmod", files_of(FULL))).problems == []


@pytest.mark.parametrize(
    ("fields", "code", "severity"),
    [
        ({"version": ""}, "version-not-semver", "error"),
        ({"version": "0.1.0.0"}, "version-not-semver", "error"),
        ({"version": "${version}"}, "qmod-unfilled", "warning"),
        ({"id": "my mod"}, "qmod-bad-id", "error"),
        ({"_QPVersion": "9.0.0"}, "bad-value", "error"),
        ({"packageId": "../x"}, "qmod-bad-game", "error"),
        ({"packageId": None, "gameId": "com.a.b"}, "qmod-draft-key", "warning"),
        ({"modloader": None, "lateModFiles": ["late.so"]}, "qmod-late-files", "warning"),
        ({"modFiles": ["a/x.so", "x.so"]}, "qmod-same-name", "warning"),
        ({"dependencies": needs("trail", "*")}, "qmod-bad-dependency", "warning"),
        ({"dependencies": needs("a", "banana")}, "bad-range", "error"),
        ({"dependencies": needs("a", ">=2.0.0 <1.0.0")}, "range-backwards", "error"),
        ({"dependencies": needs("a", "0.8.4-0.9.0")}, "qmod-range-unportable", "warning"),
        ({"dependencies": needs("a", ">=1.0.0 <2.0.0")}, "qmod-range-unportable", "warning"),
        ({"dependencies": needs("a", ">=1.0.0, <2.0.0")}, "qmod-range-unportable", "warning"),
        ({"dependencies": needs("a", "*", modLink=LINK)}, "unknown-key", "error"),
        ({"dependencies": needs("a", "*", downloadIfMissing="a.qmod")}, "qmod-bad-link", "error"),
        (
            {"dependencies": needs("a", "^0.18.12", downloadIfMissing=LINK)},
            "qmod-link-out-of-range",
            "warning",
        ),
        (copying("/sdcard/../../a.png"), "unsafe-path", "error"),
        (copying("/"), "qmod-bad-destination", "error"),
        ({"coverImage": "cover.png"}, "file-missing", "warning"),
    ],
)
def test_a_mistake_is_one_problem_with_a_place(tmp_path, fields, code, severity):
    (found,) = ask("check", qmod(tmp_path, **fields)).problems
    assert (found["code"], found["severity"]) == (code, severity)
    assert found["line"] > 1


@pytest.mark.parametrize("text", ["^1.2.0", "~1.2", "=1.2.0", ">=1.2.0", "0.9.*", "1.0.0-rc.1"])
def test_a_range_that_suits_both_installers_passes(tmp_path, text):
    assert ask("check", qmod(tmp_path, dependencies=needs("a", text))).found() == []


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ({"version": "1.0"}, {"version": "1.0.0"}),
        ({"modloader": "scotland2"}, {}),
        ({"modFiles": ["LibTrail.so"]}, {}),
        ({"modFiles": ["./libtrail.so"]}, {}),
        ({"modFiles": ["libtrail.so", "libtrail.so"]}, {}),
        ({"modFiles": None}, {"modFiles": []}),
        (copying("/sdcard/x/"), copying("/sdcard/x/a.png")),
        ({"dependencies": needs("a", "0.9.0-0.8.4")}, {"dependencies": needs("a", "0.8.4-0.9.0")}),
        ({"dependencies": needs("a", "2.0 - 1.0")}, {"dependencies": needs("a", "1.0 - 2.0")}),
        ({"dependencies": needs("a", "^v1.0.0")}, {"dependencies": needs("a", "^1.0.0")}),
        (
            {"copyExtensions": [{"extension": ".map", "destination": "/sdcard/x"}]},
            {"copyExtensions": [{"extension": "map", "destination": "/sdcard/x"}]},
        ),
    ],
)
def test_a_certain_mend_is_made(tmp_path, wrong, right):
    make_folder(tmp_path, {"mod.json": manifest(**wrong), "libtrail.so": "", "a.png": ""})
    run("check", tmp_path, "--fix")
    assert json.loads((tmp_path / "mod.json").read_text()) == manifest(**right)


def test_an_absent_file_is_an_error_in_an_archive_but_a_warning_in_a_folder(tmp_path):
    files = {"mod.json": manifest()}
    assert ask("check", make_zip(tmp_path / "a.qmod", files)).found("error") == ["file-missing"]
    folder = ask("check", make_folder(tmp_path / "a", files))
    assert (folder.code, folder.found()) == (0, ["file-missing"])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text.replace('.so"', '.so",').encode(),
        lambda text: f"// mine\n{text}".encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_json_that_only_we_accept_opens_with_a_warning(tmp_path, spoil):
    answer = ask("check", qmod(tmp_path, files={"mod.json": spoil(json.dumps(manifest()))}))
    assert (answer.code, answer.found()) == (0, ["unportable"])


def test_a_wrapping_folder_opens_with_a_warning(tmp_path):
    wrapped = {f"trail/{name}": data for name, data in files_of(manifest()).items()}
    assert "not at the root" in ask("check", make_zip(tmp_path / "a.qmod", wrapped)).said(
        "unportable"
    )


def test_a_template_may_hold_placeholders_but_must_list_its_binary(tmp_path):
    values = manifest("${mod_id}", "${version}", modloader=None, modFiles=[])
    make_folder(tmp_path, {"mod.template.json": values})
    assert ask("check", tmp_path).found() == ["qmod-binary-unlisted"]
    make_folder(tmp_path, {"mod.template.json": values | {"lateModFiles": ["${binary}"]}})
    assert ask("check", tmp_path).found() == []


def test_a_version_other_than_the_one_built_into_the_binary_warns(tmp_path):
    folder = make_folder(source(tmp_path), {"qpm.json": {"info": {"version": "1.1.0"}}})
    assert ask("check", folder).found() == ["qmod-two-versions"]


def test_no_value_of_any_type_breaks_a_hook(tmp_path):
    [other] = packages_at(source(tmp_path, "hooks"))
    file = make_folder(tmp_path / "trail", files_of(FULL)) / "mod.json"
    for content in ["{", "[]", "", "null", *spoilt(FULL, 12)]:
        [one] = packages_at(file, {str(file): as_bytes(content)})
        call_every_hook(one, other, tmp_path / "out")


def test_the_only_errors_in_the_corpus_are_in_files_that_installers_refuse(corpus):
    errors = {}
    for found in ask("check", corpus / "qmod").problems:
        if found["severity"] == "error":
            folder = found["file"].replace("\\", "/").split("/")[-2]
            errors.setdefault(folder, set()).add(found["code"])
    assert errors == {
        # A quotation mark is missing.
        "RedBrumbler__CustomPillowsQuest__9bfdd73": {"syntax"},
        # Its dependencies use QPM's keys, which the schema forbids, and so have no "version".
        "bsq-ports__Chroma__6202351": {"missing-field", "unknown-key"},
        # The version is empty.
        "EnderdracheLP__streamer-tools__c6c04b0": {"version-not-semver"},
    }


@pytest.mark.parametrize(("key", "after"), [("modfiles", "modFiles"), ("modFile", "modFile")])
def test_a_misspelt_file_list_is_never_hidden_behind_an_empty_one(tmp_path, key, after):
    make_folder(tmp_path, {"mod.json": manifest(modFiles=None, **{key: ["a.so"]}), "a.so": ""})
    run("check", tmp_path, "--fix")
    mended = json.loads((tmp_path / "mod.json").read_text())
    assert mended == manifest(**{"modFiles": None, after: ["a.so"]})


def test_a_file_in_another_folder_of_the_archive_is_pointed_to(tmp_path):
    archive = make_zip(tmp_path / "a.qmod", {"mod.json": manifest(), "build/libtrail.so": ""})
    assert 'did you mean "build/libtrail.so"' in ask("check", archive).said("file-missing")
