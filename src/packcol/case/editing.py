"""Key paths such as bed.2.height: what one names, and changes by path to a copy of a case's typed form."""

import re
from collections import Counter
from typing import Any, NamedTuple

from packcol.base.errors import input_error
from packcol.case.composition import CompositionRule
from packcol.case.reader import Place, Reader
from packcol.case.rules import Rule, is_word
from packcol.case.rules.collections import ByComponent
from packcol.case.rules.numbers import Converted, Measure, child_of
from packcol.case.rules.section import TableOf

_LONGEST_PATH = 400
_PART = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^.]*?))\s*(?:\.|\Z)""")


class Route(NamedTuple):
    """A resolved path. `rules[i]` is that of what holds `place[i]`; the last is the value's."""

    place: Place
    rules: tuple[Rule, ...]


def find_route(path: Any, root: Rule, typed: Any, reader: Reader) -> Route:
    """Where `path` leads from `root`, whose typed form is `typed`."""
    if not isinstance(path, str) or not 0 < len(path) <= _LONGEST_PATH:
        raise input_error("This is not a key path", 'Write one like "column.pressure" or "bed.2.height"')
    parts = _split(path)
    place: list[str | int] = []
    rules = [root]
    while parts:
        if isinstance(rules[-1], ByComponent):
            typed = rules[-1].editable_copy(typed, reader)
        key, rule, parts = rules[-1].step(parts, typed, reader)
        typed = child_of(typed, key)
        place.append(key)
        rules.append(rule)
    return Route(tuple(place), tuple(rules))


def _split(path: str) -> list[str]:
    parts = [double or single or bare for double, single, bare in _PART.findall(path)]
    return parts[:-1] if len(parts) > 1 and not parts[-1] else parts


def typed_at(route: Route, typed: Any, reader: Reader) -> Any:
    """What was typed at the end of a route, or None."""
    for key, rule in zip(route.place, route.rules, strict=False):
        typed = child_of(rule.editable_copy(typed, reader), key)
    return typed


def value_at(route: Route, value: Any, reader: Reader) -> Any:
    """What was read at the end of a route, its default, or None."""
    for key, rule in zip(route.place, route.rules, strict=False):
        if value is None:
            break
        value = rule.child_value(value, key, reader)
    return value


_REMOVED = object()


def apply_changes(typed: dict[str, Any], steps: list[tuple[Route, Any]], reader: Reader) -> dict[str, Any]:
    """A copy of `typed` with each value set at the end of its route, or removed if it is None."""
    places = [route.place for route, _ in steps]
    if len(steps) > 1:
        for place, count in Counter(places).items():
            if count > 1:
                reader.refuse(place, "This input is set twice, under two spellings", "Keep one")
        # A whole table goes in before any key within it.
        steps.sort(key=lambda step: len(step[0].place))
    edit = _Edit(typed, places, reader)
    for route, raw in steps:
        edit.set(route, raw)
    return edit.finish()


class _Edit:
    """Several changes made together. Only the tables and lists on their paths are copied."""

    __slots__ = ("compositions", "copies", "places", "reader", "typed")

    def __init__(self, typed: dict[str, Any], places: list[Place], reader: Reader) -> None:
        self.typed = typed.copy()
        self.places = places
        self.reader = reader
        self.copies: dict[int, Any] = {id(self.typed): self.typed}
        self.compositions: dict[int, tuple[Any, ...]] = {}

    def set(self, route: Route, raw: Any) -> None:
        place, rules = route
        node: Any = self.typed
        for depth in range(len(place) - 1):
            key = place[depth]
            child = child_of(node, key)
            if id(child) not in self.copies:
                if child is None and raw is None:
                    return
                child = self._open(node, child, place[: depth + 1], rules[depth], rules[depth + 1])
            node = child
        key, rule = place[-1], rules[-1]
        if id(node) in self.compositions:
            self.compositions[id(node)][-1].append(key)
        old = child_of(node, key)
        if raw is None:
            self._remove(node, key, old)
            return
        new = rule.normalize(raw, old, place, self.reader)
        if old is None or not (isinstance(rule, Measure) or _is_constant_again(rule, old, new)):
            self.reader.is_restructured = True
            if not is_word(new, "none"):
                self._drop_alternatives(node, place, rules[-2])
        _put(node, key, new)

    def _open(self, node: Any, child: Any, place: Place, holder: Rule, rule: Rule) -> Any:
        is_composition, is_new = type(rule) is CompositionRule, child is None
        if is_new:
            dropped = self._drop_alternatives(node, place, holder)
            # A composition moved to another end starts from the one that it replaces.
            child = dropped[0] if dropped and is_composition else None
        copy = rule.editable_copy(child, self.reader)
        if is_new or type(copy) is not type(child):
            self.reader.is_restructured = True
        self.copies[id(copy)] = copy
        if is_composition:
            self.compositions[id(copy)] = (rule, copy, copy.copy(), node, [])
        _put(node, place[-1], copy)
        return copy

    def _remove(self, node: Any, key: str | int, old: Any) -> None:
        if old is not None:
            self.reader.is_restructured = True
            # Positions must hold until every change is made.
            node[key] = _REMOVED

    def _drop_alternatives(self, node: Any, place: Place, holder: Rule) -> list[Any]:
        """Remove the alternatives to a new key. One that this edit also sets stays, as a conflict."""
        others = holder.alternatives_to(str(place[-1])) if isinstance(holder, TableOf) else ()
        if not others:
            return []
        edited = {
            other[len(place) - 1] for other in self.places if other[:-1][: len(place) - 1] == place[:-1]
        }
        return [node.pop(name) for name in others if name in node and name not in edited]

    def finish(self) -> dict[str, Any]:
        if self.reader.is_restructured:
            for node in self.copies.values():
                for key in reversed(list(node) if type(node) is dict else range(len(node))):
                    if node[key] is _REMOVED:
                        del node[key]
            self._drop_third_absorber_flow()
        for rule, typed, old, holder, edited in self.compositions.values():
            rule.rescale(typed, old, edited, holder.get("basis"))
        return self.typed

    def _drop_third_absorber_flow(self) -> None:
        """Of two flows and their ratio, a new ratio drops the gas flow, and a new flow drops the ratio."""
        absorber = self.typed.get("absorber")
        if id(absorber) not in self.copies or absorber is None or "gas_to_liquid" not in absorber:
            return
        if any(child_of(absorber.get(name), "flow") is None for name in ("gas", "liquid")):
            return
        if ("absorber", "gas_to_liquid") not in self.places:
            del absorber["gas_to_liquid"]
            return
        for inlet in ("gas", "liquid"):
            if ("absorber", inlet, "flow") not in self.places and ("absorber", inlet) not in self.places:
                absorber[inlet] = {name: item for name, item in absorber[inlet].items() if name != "flow"}
                return


def _is_constant_again(rule: Rule, old: Any, new: Any) -> bool:
    """Whether a constant replaces another, at a key that also takes a name or a table."""
    measure = getattr(rule, "measure", None)
    return type(new) is Converted and measure is not None and measure.converted(old) is not None


def _put(node: Any, key: Any, item: Any) -> None:
    if type(node) is list and key >= len(node):
        node.append(item)
    else:
        node[key] = item
