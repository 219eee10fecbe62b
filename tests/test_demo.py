"""The examples show what they promise."""

import pytest

from tests.making import make_folder
from workbench.demo import copy_demo
from workbench.errors import UsageError
from workbench.formats.registry import NAMES
from workbench.model.context import Context
from workbench.project.workspace import Workspace


def test_the_demo_has_every_format_a_target_for_each_and_one_fixable_mistake(tmp_path):
    workspace = Workspace.open([copy_demo(str(tmp_path))])
    assert {package.format for package in workspace.packages} == set(NAMES)
    assert {target.format for target in workspace.settings.targets.values()} == set(NAMES)
    (mistake,) = [one for one in workspace.problems(Context()) if one.severity != "note"]
    assert mistake.code == "version-not-semver"
    assert mistake.fix


def test_the_demo_is_never_copied_over_other_files(tmp_path):
    make_folder(tmp_path, {"upsm.yaml": "mine"})
    with pytest.raises(UsageError, match="new or empty folder"):
        copy_demo(str(tmp_path))
    assert (tmp_path / "upsm.yaml").read_text() == "mine"
