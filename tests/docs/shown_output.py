"""Holding the output that a page shows to the output that was really printed.

A `text` block that directly follows a `console` or `python` block shows what that block prints. Its lines
must be the printed ones, in order. Blank lines and the width of spaces do not count, and numbers may differ
by 1 %. A line `...` stands for any lines that are cut. A line that ends with `...` also has its own end cut.

So cut whatever differs between machines: timings, iteration counts, and round-off such as an imbalance.
"""

import math
import re

CUT = "..."
RELATIVE_TOLERANCE = 0.01
ABSOLUTE_TOLERANCE = 1e-6  # a trace below this is within the solver's error
_NUMBER = re.compile(r"([(\[]?)(-?\d+(?:\.(\d+))?(e[-+]?\d+)?)([)\],.;:%]*)")


def _words_agree(shown, printed):
    first, second = _NUMBER.fullmatch(shown), _NUMBER.fullmatch(printed)
    if not (first and second):
        return shown == printed
    # A number with few digits may round the other way.
    last_digit = 1.01 * 10.0 ** -len(first[3]) if first[3] and not first[4] else 0.0
    return first.group(1, 5) == second.group(1, 5) and math.isclose(
        float(first[2]),
        float(second[2]),
        rel_tol=RELATIVE_TOLERANCE,
        abs_tol=max(last_digit, ABSOLUTE_TOLERANCE),
    )


def _lines_agree(shown, printed):
    if shown[-1] == CUT:
        shown, printed = shown[:-1], printed[: len(shown) - 1]
    return len(shown) == len(printed) and all(map(_words_agree, shown, printed))


def _lines_of(text):
    return [line.split() for line in text.splitlines() if line.strip()]


def first_difference(shown, printed):
    """What is wrong with the shown text, or None."""
    lines = _lines_of(printed)
    positions = {0}  # every printed line at which the next shown one may stand
    for words in _lines_of(shown):
        if words != [CUT]:
            positions = {i + 1 for i in positions if i < len(lines) and _lines_agree(words, lines[i])}
        if not positions:
            return f"This line is not printed there: {' '.join(words)}"
        if words[-1] == CUT:
            positions = set(range(min(positions), len(lines) + 1))
    return None if len(lines) in positions else f"More is printed, so the block must end with {CUT}"
