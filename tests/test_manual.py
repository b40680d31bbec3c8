"""Every example in the README and the manual runs, and prints what it shows. The site made from them works.

A page runs from top to bottom in a folder that holds `models/`. A block with a title is written there as a file.
"""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import rbd
from rbd.cli.app import COMMANDS, app
from rbd.components.catalogue import MODELS
from rbd.formats.registry import FORMATS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# These run in tests/test_packaging.py, or are themselves this suite, the site or the benchmark.
SHELL = re.compile(r"(make (demo|test|docs|bench|gallery)|pip install |\. \.venv/bin/activate)")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_shows_what_its_examples_print(page, scratch, command):
    names = {}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (scratch / title).write_text(text, "utf-8")
        elif language == "console":
            for line, shown in re.findall(r"^\$ rbd (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                line, _, file = line.partition(" > ")
                done = command(line)
                printed = done.err if file else done.out + done.err
                assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"rbd {line} prints:\n{printed}"
                if file:
                    (scratch / file).write_text(done.out, "utf-8")
            assert not re.search(r"^\$ (?!rbd )", text, re.MULTILINE)
        elif language == "pycon":
            examples, report = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0), []
            doctest.DocTestRunner(optionflags=FLAGS).run(examples, out=report.append, clear_globs=False)
            assert not report, "".join(report)
            names = examples.globs
        else:
            assert language == "text" or all(map(SHELL.match, text.splitlines())), f"this block is not run:\n{text}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_within_the_project_leads_somewhere(page):
    for target, heading in re.findall(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_manual_names_every_model_format_and_public_name():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [word for word in (*MODELS, *FORMATS, *rbd.__all__) if not re.search(f"`{word}[`(]", manual)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_flag_and_function_in_the_running_text_exists(page):
    commands = {name: app.get_command(None, name) for name in COMMANDS}
    flags = {"--help", *(flag for command in commands.values() for option in command.params for flag in option.opts)}
    quoted = "\n".join(re.findall(r"`([^`]+)`", BLOCK.sub("", page.read_text("utf-8"))))
    assert set(re.findall(r"^rbd ([a-z]+)", quoted, re.MULTILINE)) <= set(commands)
    assert set(re.findall(r"--[a-z][a-z-]*", quoted)) <= flags
    assert set(re.findall(r"^rbd\.([A-Za-z]\w*)", quoted, re.MULTILINE)) <= set(rbd.__all__)


def test_every_file_that_the_architecture_names_exists():
    named = re.findall(r"`([\w/]+(?:\.pyi?|/))`", (ROOT / "docs/architecture.md").read_text("utf-8"))
    assert len(named) > 20
    missing = [name for name in named if not (ROOT / name).exists() and not any((ROOT / "rbd").rglob(name))]
    assert missing == []


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The site of a copy of the project with three broken links. MkDocs writes every page before it fails."""
    pytest.importorskip("mkdocs")
    copy = tmp_path_factory.mktemp("site")
    for folder in "benchmarks", "docs", "models", "rbd":
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "LICENSE", copy)
    broken = "\n[page](docs/absent.md) [anchor](docs/limits.md#absent) [file](models/absent.yaml)\n"
    (copy / "README.md").write_text((ROOT / "README.md").read_text("utf-8") + broken, "utf-8")
    build = [sys.executable, "-m", "mkdocs", "build", "--config-file", "docs/site/mkdocs.yml"]
    done = subprocess.run(build, cwd=copy, capture_output=True, text=True)
    return SimpleNamespace(status=done.returncode, log=done.stderr, folder=copy / "build/site")


def test_a_broken_link_or_anchor_fails_the_build_of_the_site(site):
    assert site.status != 0
    for link in "docs/absent.md", "docs/limits.md#absent", "models/absent.yaml":
        assert re.search(f"WARNING.*{link}", site.log)


def test_the_api_reference_has_every_public_name_and_no_private_one(site):
    page = (site.folder / "docs/api.html").read_text("utf-8")
    entries = set(re.findall(r' id="rbd\.([\w.]+)"', page))
    assert entries >= {*rbd.__all__, "Probability.mttf", "Weibull.survival"}
    assert [entry for entry in entries if "._" in entry] == []
    assert "<blockquote>" not in page, "an example is shown as a quotation"


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_search_finds_standard_terms_with_no_server_and_no_network(site):
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        requested = []
        page.on("request", lambda request: requested.append(request.url))
        for term in "BDD", "CCF", "k-out-of-n", "hazard rate":
            page.goto((site.folder / "index.html").as_uri())
            page.get_by_role("textbox", name="Search").press_sequentially(term)
            page.locator(".md-search-result__link[href*='glossary.html']", has_text=term).first.wait_for()
    assert [url for url in requested if not url.startswith(("file:", "data:"))] == []
