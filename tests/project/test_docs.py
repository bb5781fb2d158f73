"""The manual is true to the product.

A page's `sh` and `python` blocks run in turn, in an empty folder. An `output` block quotes what the
block before it prints, in order, with … for what is left out. Commands in `text` blocks are too
slow to run, and are only parsed.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

import cwenv
import solvers
from cwtui.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# One that needs no shell. These run in this process, which saves loading the engine for each.
PLAIN_COMMAND = re.compile(r"^(callwindow(?: [^|*<>$&;\n]*)?)$", re.MULTILINE)
# Other projects' names, and the option that the architecture page makes up as an example.
NOT_OURS = {"ep_rew_mean", "NO_COLOR", "SubprocVecEnv", "DataCollector", "--day-vans"}
# These list users' headers, which the readers know word by word.
PAGES_OF_HEADERS = ("formats.md", "your-data.md")
SHORTER = {
    r"STEPS = [\d_]+": "STEPS = 1",
    "--episodes 200": "--episodes 2",
    "ppo.zip --episodes 10": "ppo.zip --episodes 1 --days 2",
}


def text_of(page):
    return page.read_text(encoding="utf-8")


def quoted_in(text):
    """What stands between backticks, outside the blocks."""
    return re.findall(r"`([^`]+)`", BLOCK.sub("", text))


@pytest.fixture
def run_page(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr("cwtui.cli.inputs.all_cores", lambda: 1)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")

    def printed_by(language, code):
        for long, short in SHORTER.items():
            code = re.sub(long, short, code)
        program = ["bash", "-euc"] if language == "sh" else [sys.executable, "-c"]
        parts = PLAIN_COMMAND.split(code.replace("\\\n", "")) if language == "sh" else [code]
        printed = ""
        for part in filter(str.strip, parts):
            if PLAIN_COMMAND.fullmatch(part):
                status = main(shlex.split(part, comments=True)[1:])
            else:
                status = subprocess.run([*program, part], stdin=subprocess.DEVNULL).returncode
            out, err = capfd.readouterr()
            assert status == 0, f"{part}\n{err}"
            printed += err + out
        return printed

    def run(text):
        printed = ""
        for language, code in BLOCK.findall(text):
            if language in ("sh", "python"):
                printed = printed_by(language, code)
            elif language == "output":
                check_quotation(code, printed)
        check_files(text)

    yield run
    for module in tmp_path.glob("*.py"):  # two pages may each write their own `mine.py`
        sys.modules.pop(module.stem, None)


def check_quotation(quotation, printed):
    rest = " ".join(printed.split())
    for part in re.split(r"[…\n]", quotation):
        words = " ".join(part.split())
        found = re.search(rf"(?<![\w.,]){re.escape(words)}(?!\w|[.,]\d)", rest) if words else None
        assert found or not words, f"The page quotes {words!r}, but this is printed:\n{printed}"
        rest = rest[found.end() :] if found else rest


def check_files(text):
    """The files that a page's commands name, and the sheets that it names, were written."""
    commands = " ".join(code for language, code in BLOCK.findall(text) if language == "sh")
    for name in quoted_in(text):
        if re.fullmatch(r"[\w/*-]+\.[a-z]{2,5}", name) and name.split("/")[0] in commands.split():
            assert list(Path().glob(name)), f"No {name} was written."
    books = [openpyxl.load_workbook(path, read_only=True) for path in Path().glob("*.xlsx")]
    sheets = {name for book in books for name in book.sheetnames}
    for book in books:
        book.close()
    named = re.findall(r"\bsheet,? (?:named )?`?([A-Z]\w+(?: KPI)?)", text)
    for rows in re.findall(r"^\| Sheet of .*\n.*\n((?:\|.*\n)+)", text, re.MULTILINE):
        named += [name for row in rows.splitlines() for name in row.split("|")[1].split(",")]
    missing = {name.strip() for name in named} - sheets
    assert not (books and missing), f"No workbook has the sheets {missing}."


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("^```(sh|python)", text_of(page), re.MULTILINE)],
    ids=lambda page: page.name,
)
def test_the_examples_run_and_give_what_the_page_says(page, run_page):
    if page.name == "tutorial.md":
        pytest.importorskip("sb3_contrib", reason="needs the train extra")
    run_page(text_of(page))


@pytest.mark.parametrize(
    ("stale", "words"),
    [
        ("```output\n18 engineers (9 at A, 8 at B)\n```", "The page quotes"),
        ("```output\n8 engineers\n```", "The page quotes"),
        ("```output\n9 at B … 9 at A\n```", "The page quotes"),
        ("It has a sheet Posting.", "No workbook has"),
        ("See `phones/*.txt`.", "was written"),
    ],
)
def test_a_stale_page_is_caught(run_page, stale, words):
    command = "callwindow plan --planner always --episodes 1 --out r.xlsx --calendars phones"
    page = f"```sh\n{command}\n```\n```output\n18 engineers … 9 at B\n```\n{stale}"
    with pytest.raises(AssertionError, match=words) as caught:
        run_page(page)
    assert "'18 engineers'" not in str(caught.value)


@cache
def parser_of(command):
    parser = argparse.ArgumentParser(f"callwindow {command}", allow_abbrev=False)
    import_module(f"cwtui.cli.{command}").add_arguments(parser)
    return parser


@cache
def source_words():
    folders = ("cwenv", "solvers", "cwtui", "benchmarks")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    text = " ".join(map(text_of, [*paths, ROOT / "Makefile", ROOT / "pyproject.toml"]))
    return set(re.findall(r"\w+", text))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_that_are_not_run_would_be_understood(page):
    unrun = "".join(code for language, code in BLOCK.findall(text_of(page)) if language == "text")
    for line in re.findall(r"^callwindow (.*)", re.sub(r"\\\n *", "", unrun), re.MULTILINE):
        command, *words = shlex.split(line.split("   ")[0], comments=True)
        args = vars(parser_of(command).parse_args(words))
        for key, known in (("planner", solvers.PLANNERS), ("policy", solvers.POLICIES)):
            given = args.get(key) or []
            for name in [given] if isinstance(given, str) else given:
                assert name in known or re.search("[.:]", name), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_flags_names_and_source_files_exist(page):
    text = text_of(page)
    own = " ".join(code for _, code in BLOCK.findall(text))
    helps = [parser_of(command).format_help() for command in (*COMMANDS, "live")]
    scripts = map(text_of, (ROOT / "benchmarks").glob("*.py"))
    flags = set(re.findall(r"--[\w-]+", " ".join([*helps, *scripts, own, "--version"])))
    names = source_words() | set(re.findall(r"\w+", own))
    unknown = []
    for quoted in sorted(set(quoted_in(text)) - NOT_OURS):
        unknown += [flag for flag in re.findall(r"--[a-z][\w-]+", quoted) if flag not in flags]
        if re.fullmatch(r"(\w+/)+(\w+\.py)?", quoted):
            places = (ROOT / package for package in ("", "cwenv", "solvers", "cwtui"))
            inside = (ROOT / "solvers").glob("*/")
            if not any((place / quoted).exists() for place in (*places, *inside)):
                unknown.append(quoted)
        elif found := re.fullmatch(r"(cwenv|solvers)\.(\w+)(\(.*)?", quoted, re.DOTALL):
            package = sys.modules[found[1]]
            if not hasattr(package, found[2]) and not (ROOT / found[1] / found[2]).exists():
                unknown.append(quoted)
        elif re.fullmatch(r"[a-z]+(_[a-z\d]+)+|[A-Z]+(_[A-Z]+)+|([A-Z][a-z]+){2,}", quoted):
            known = quoted in names or page.name in PAGES_OF_HEADERS
            unknown += [] if known else [quoted]
    assert not unknown, f"The product has no {', '.join(unknown)}."


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings
            ]


def test_every_field_of_the_observation_is_documented():
    page = text_of(ROOT / "docs" / "dispatch-v0.md")
    for field in cwenv.DECISION_FIELDS + cwenv.ENGINEER_FIELDS + cwenv.LINEUP_FIELDS:
        assert f"`{field}`" in page
    page = text_of(ROOT / "docs" / "environments.md")
    for fields in cwenv.V1_FIELDS.values():
        assert [field for field in fields if f"`{field}`" not in page] == []
