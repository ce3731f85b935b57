"""Lists of warnings: their order, their folding, and their form as plain data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from operator import itemgetter
from typing import Any, get_args

from packcol.base.errors import Notice
from packcol.base.quoting import as_written
from packcol.base.severity import Severity
from packcol.base.text import enumeration

_RANKS = {severity: rank for rank, severity in enumerate(get_args(Severity))}
# These say that there is no such column at all, and so lead the others of their severity.
_LEADING = ("flooded", "supercritical", "freezing")


class NoticeEntry(dict[str, str]):
    """A warning as plain data, whose keys read as attributes too, as a Notice's do."""

    code = property(itemgetter("code"))
    message = property(itemgetter("message"))
    severity = property(itemgetter("severity"))


def rank(notice: Notice) -> tuple[int, int]:
    """The graver, the lower."""
    return _RANKS[notice.severity], _LEADING.index(notice.code) if notice.code in _LEADING else len(_LEADING)


def gravest_first(notices: Iterable[Notice]) -> list[Notice]:
    """Each once. Those of one rank keep their order."""
    return sorted(dict.fromkeys(notices), key=rank)


def fold_beds(by_bed: Sequence[Iterable[Notice]], names: Sequence[str] = ()) -> list[Notice]:
    """One warning for all the beds that share a code and a subject. It names them, and quotes the worst."""
    groups: dict[tuple[str, str], dict[str, Notice]] = {}
    for number, notices in zip(names or map(str, range(1, len(by_bed) + 1)), by_bed, strict=True):
        for notice in notices:
            groups.setdefault((notice.code, notice.subject or notice.message), {})[number] = notice
    folded = []
    for group in groups.values():
        number, worst = min(group.items(), key=lambda item: (rank(item[1]), -item[1].degree))
        beds = enumeration(group)
        if len(group) == 1:
            place = f"Bed {number}: " if len(by_bed) > 1 else ""
        elif len(set(group.values())) == 1:
            place = f"Beds {beds}: "
        else:
            place = f"Bed {number}, the worst of beds {beds}: "
        folded.append(Notice(worst.code, place + worst.draft, worst.severity))
    return folded


def fold_advice(notices: Iterable[Notice]) -> list[Notice]:
    """One warning for those of a code and a severity that end in the same sentence, which it says once."""
    groups: dict[tuple[str, Severity, str], list[str]] = {}
    for notice in dict.fromkeys(notices):
        finding, stop, advice = notice.draft.rpartition(". ")
        sentences = groups.setdefault((notice.code, notice.severity, as_written(advice)), [advice])
        sentences.insert(-1, finding + stop)
    return [Notice(code, "".join(sentences), severity) for (code, severity, _), sentences in groups.items()]


def as_entries(notices: Iterable[Notice]) -> list[dict[str, str]]:
    """As a result and its JSON hold them, the gravest first."""
    return [NoticeEntry(asdict(notice)) for notice in gravest_first(notices)]


def from_entries(entries: Iterable[Mapping[str, Any]]) -> list[Notice]:
    return [Notice(entry["code"], entry["message"], entry.get("severity")) for entry in entries]


def gravest_by_code(notices: Iterable[Notice]) -> dict[str, Severity]:
    """Each code with the gravest severity that it has, the gravest first."""
    found: dict[str, Severity] = {}
    for notice in sorted(notices, key=rank):
        found.setdefault(notice.code, notice.severity)
    return found


def as_cells(notices: Iterable[Notice]) -> dict[str, str]:
    """As a row of a table holds them: the codes, and a severity for each, with spaces between."""
    found = gravest_by_code(notices)
    return {"severities": " ".join(found.values()), "warnings": " ".join(found)}
