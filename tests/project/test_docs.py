"""Every `sh` and `python` block of the manual runs, page by page in an empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cwenv

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path):
    if page.name == "tutorial.md":
        pytest.importorskip("sb3_contrib", reason="needs the train extra")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in BLOCK.findall(text_of(page)):
        brief = re.sub(r"STEPS = [\d_]+", "STEPS = 1", code)
        brief = brief.replace("--episodes 200", "--episodes 2 --jobs 1")
        brief = brief.replace("ppo.zip --episodes 10", "ppo.zip --episodes 1 --days 2 --jobs 1")
        command = ["bash", "-euc", brief] if language == "sh" else [sys.executable, "-c", brief]
        ran = subprocess.run(
            command,
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert ran.returncode == 0, f"{code}\n{ran.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings
            ]


def test_every_field_of_the_observation_is_documented():
    page = text_of(ROOT / "docs" / "dispatch-v0.md")
    for field in cwenv.DECISION_FIELDS + cwenv.ENGINEER_FIELDS + cwenv.LINEUP_FIELDS:
        assert f"`{field}`" in page
    page = text_of(ROOT / "docs" / "environments.md")
    for fields in cwenv.V1_FIELDS.values():
        assert [field for field in fields if f"`{field}`" not in page] == []
