"""What the manual points at exists: its links with their headings, and the source files that it names."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^):]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    broken = [(to, anchor) for to, anchor in links(page) if not to.exists() or (anchor and anchor not in anchors(to))]
    assert broken == []


@each_page
def test_named_source_paths_exist(page):
    """A path is written from the repository's root. One with a word in capitals, such as NAME, is a pattern."""
    paths = re.findall(r"(?<![\w/.-])(?:jazu|tests|benchmarks|docs|examples)/[\w./-]*[\w/]", page.read_text("utf-8"))
    assert [path for path in paths if not re.search("[A-Z]{3}", path) and not (ROOT / path).exists()] == []


@each_page
def test_named_modules_exist(page):
    modules = re.findall(r"(?:python -m|from) ((?:jazu|benchmarks|tests)[\w.]*\w)", page.read_text("utf-8"))
    paths = {module: ROOT / module.replace(".", "/") for module in modules}
    assert [module for module, path in paths.items() if not (path.is_dir() or path.with_suffix(".py").exists())] == []


def test_every_page_and_picture_is_linked():
    linked = {to for page in PAGES for to, _ in links(page) if to != page}
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - linked == set()
