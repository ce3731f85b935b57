"""docs/api.md is held to the docstrings, and the docstrings to the signatures."""

import inspect
import re

import pytest

import packcol
from tests.docs.api_page import PAGE, SECTIONS, function_of, members_of, page_text


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page_text(), "Run: python -m tests.docs.api_page"


def test_the_page_has_each_export_once():
    assert sorted(name for *_, names in SECTIONS for name in names.split()) == sorted(packcol.__all__)


@pytest.mark.parametrize("name", packcol.__all__)
def test_a_list_of_arguments_is_that_of_the_signature(name):
    exported = getattr(packcol, name)
    members = members_of(exported).values() if inspect.isclass(exported) else ()
    for documented in (exported, *map(function_of, members)):
        if section := re.search(r"^Args:\n((?: .*\n?)+)", inspect.getdoc(documented), re.MULTILINE):
            arguments = [
                each for each in inspect.signature(documented).parameters if each not in ("self", "cls")
            ]
            assert re.findall(r"^    (\w+):", section[1], re.MULTILINE) == arguments, documented
