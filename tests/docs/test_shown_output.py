import pytest

from tests.docs.pages import blocks_with_output
from tests.docs.shown_output import first_difference

PRINTED = (
    "Title\n\nBeds\n  HETP   0.2951 m\n  Run R01, 3.8 %\nBeds\n  Stages  20.34, for a / b\n  trace 1.3e-8\n"
)


@pytest.mark.parametrize(
    "shown",
    [
        PRINTED,
        "...\nHETP 0.2970 m\nRun R01, 3.9 %\n...",
        "Title\n...\nBeds\nStages 20.30, ...",
        "...\ntrace 4e-9",
    ],
)
def test_cut_and_slightly_different_output_is_accepted(shown):
    assert first_difference(shown, PRINTED) is None


@pytest.mark.parametrize(
    "shown",
    [
        "...\nHETP 0.3000 m\n...",
        "...\nHETP 0.2951 mm\n...",
        "...\nHETP -0.2951 m\n...",
        "...\nRun R02, 3.8 %\n...",
        "...\nHETP 0.2951 m\n...\nTitle\n...",
        "Title\nHETP 0.2951 m\n...",
        "Beds\n...",
        "Title\nBeds",
    ],
)
def test_a_change_or_an_unmarked_cut_is_caught(shown):
    assert first_difference(shown, PRINTED)


def test_only_a_text_block_that_directly_follows_is_output():
    text = "```console\na\n```\n\n```text\nb\n```\n\n```python\nc\n```\n\nWords.\n\n```text\nd\n```\n"
    assert [shown for *_, shown in blocks_with_output(text)] == ["b\n", None, None, None]
