import re

import pytest

from tests.docs.pages import PAGES, ROOT, blocks_of, prose_of, text_of


def links_of(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", prose_of(page))
    return [target for target in targets if "://" not in target]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = (ROOT / page).parent / name if name else ROOT / page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize("page", PAGES)
def test_every_link_resolves(page):
    assert [link for link in links_of(page) if not resolves(page, link)] == []


def test_the_readme_links_every_page():
    unlinked = set(PAGES) - set(links_of("README.md"))
    assert {page for page in unlinked if not page.startswith("docs/tables/")} == {"README.md"}


def test_ci_runs_the_readmes_test_command():
    commands = [
        line for language, text in blocks_of("README.md") if language == "sh" for line in text.splitlines()
    ]
    (test_command,) = (line for line in commands if "pytest" in line)
    assert test_command in text_of(".ci/run").splitlines()


@pytest.mark.parametrize("page", PAGES)
def test_every_source_file_that_a_page_names_exists(page):
    files = [
        path.as_posix()
        for top in ("src", "tests", "benchmarks", "validation")
        for path in (ROOT / top).rglob("*.py")
    ]
    named = re.findall(r"`([\w/]+\.py)`", prose_of(page))
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []


def test_the_architecture_points_to_names_that_exist():
    rows = re.findall(r"^\|(.*)\| `([\w/]+\.py)` \|$", text_of("docs/architecture.md"), re.MULTILINE)
    assert len(rows) > 20
    for cells, file in rows:
        source = text_of(f"src/packcol/{file}")
        assert all(re.search(rf"(def|class) {name}\b", source) for name in re.findall(r"`(\w+)`", cells)), (
            file
        )
