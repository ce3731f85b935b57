"""What a release made public stays: its names, its case files and its saved results.

Each folder of released/ is one release's, and is never edited afterwards. For a new release, make a folder
named as its version, with case files for what is new, and run: python -m tests.test_promises
"""

import ast
import html
import inspect
import json
import re
import sys
import tomllib
from functools import cached_property
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from typer.main import get_command

import packcol
from packcol.case.manual import json_schema
from packcol.cli.main import build_app
from packcol.results.result import flattened
from tests.docs.api_page import members_of

ROOT = Path(__file__).parent.parent
RELEASED = ROOT / "tests" / "released"
# What these hold follows the models and the method in use, which may improve.
_FREE_WITHIN = re.compile(r"^(solver|case|warnings|model\.\w+)\..*")


def _call(name, function):
    """A caller relies on each parameter's name and place, and on no more being required."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    yield f"python {name} requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for place, parameter in enumerate(parameters, 1):
        yield f"python {name} takes {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"python {name} takes {parameter.name} in place {place}"


def python_names():
    for name in packcol.__all__:
        export = getattr(packcol, name)
        yield f"python {name}"
        if not inspect.isclass(export):
            yield from _call(name, export)
        elif issubclass(export, Exception):
            yield f"python {name} is a {export.__base__.__name__}"
        for key, member in members_of(export).items() if inspect.isclass(export) else ():
            if isinstance(member, property | cached_property):
                yield f"python {name}.{key}"
            else:
                yield from _call(f"{name}.{key}", getattr(export, key))
    yield from _call("Mixture", packcol.Mixture)


def command_names():
    program = get_command(build_app())
    for name, command in {"": program, **program.commands}.items():
        called = f"packcol {name}".strip()
        yield f"command {called}"
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        yield from (f"command {called} argument {place}" for place, _ in enumerate(arguments, 1))
        yield from (
            f"command {called} {flag}" for p in command.params if p not in arguments for flag in p.opts
        )


def case_names(schema, path=""):
    yield from (f"case {path} = {choice}" for choice in schema.get("enum", ()))
    for key, inner in schema.get("properties", {}).items():
        yield f"case {path}.{key}".replace(" .", " ")
        yield from case_names(inner, f"{path}.{key}".lstrip("."))
    for inner in (*schema.get("anyOf", ()), schema.get("items")):
        yield from case_names(inner, path) if isinstance(inner, dict) else ()
    if isinstance(inner := schema.get("additionalProperties"), dict):
        yield from case_names(inner, f"{path}.NAME")


def result_names(path):
    result = packcol.simulate(packcol.load_case(path))
    own = {*result.components, *result.samples}
    for found, _ in flattened(result.to_dict()):
        parts = _FREE_WITHIN.sub(r"\1", found).split(".")
        yield f"result of {path.stem}: " + ".".join("NAME" if part in own else part for part in parts)


def code_names():
    """As the manual lists them, which another test holds to the source."""
    manual = (ROOT / "docs" / "messages.md").read_text(encoding="utf-8")
    return (f"code {code}" for code in re.findall(r"^\| `([a-z-]+)` \|", manual, re.M))


def public_names(release):
    results = (name for path in release.glob("*.toml") for name in result_names(path))
    return {*python_names(), *command_names(), *code_names(), *case_names(json_schema()), *results}


@pytest.mark.parametrize("release", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_no_released_name_is_gone_and_each_released_case_solves(release):
    promised = (release / "names.txt").read_text(encoding="utf-8").splitlines()
    assert len(promised) > 500
    assert sorted(set(promised) - public_names(release)) == []


@pytest.mark.parametrize(
    "case", sorted(RELEASED.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_released_result_opens_whole(case):
    path = case.with_suffix(".json")
    saved, result = json.loads(path.read_bytes()), packcol.load_result(path)
    assert dict(flattened(saved)).items() <= dict(flattened(result.to_dict())).items()
    assert result.profile["z"].tolist() == saved["profile"]["z"]
    assert result.case == packcol.load_case(case)
    assert saved["title"] in result.to_text() and saved["title"] in html.unescape(result._repr_html_())


def _spelled(name):
    return re.split(r"[^\w.-]", name)[0].lower().replace("_", "-")


def test_the_declared_packages_are_those_imported():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    modules = set()
    for path in Path(packcol.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                modules.update(name.partition(".")[0] for name in names)
    owners = packages_distributions()
    imported = {_spelled(owners.get(m, [m])[0]) for m in modules - {*sys.stdlib_module_names, "packcol"}}
    assert imported == set(map(_spelled, [*project["dependencies"], *extras["dask"], *extras["parquet"]]))


def record(release):
    names = "".join(f"{name}\n" for name in sorted(public_names(release)))
    (release / "names.txt").write_bytes(names.encode())
    for case in release.glob("*.toml"):
        result = packcol.simulate(packcol.load_case(case)).to_dict()
        case.with_suffix(".json").write_bytes(json.dumps(result, separators=(",", ":")).encode() + b"\n")


if __name__ == "__main__":
    record(RELEASED / packcol.__version__)
