"""The docs keep up with the code."""

import re
from collections import Counter
from pathlib import Path

from docs.generate import all_codes, pages

ROOT = Path(__file__).parent.parent


def test_the_reference_pages_are_current():
    stale = [path.name for path, text in pages().items() if path.read_bytes() != text.encode()]
    assert not stale, "run: python docs/generate.py"


def test_each_problem_code_has_one_meaning():
    assert [name for name, n in Counter(code.name for code in all_codes()).items() if n > 1] == []


def test_every_link_between_pages_leads_somewhere():
    links = [
        (page, link)
        for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md"))
        for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
