"""Rules on the shape of the source that import-linter's layers do not cover."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import packcol

ROOT = Path(packcol.__file__).parent
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in ROOT.rglob("*.py")
}


def imported_by(tree):
    """Each (module, name), also within functions and under TYPE_CHECKING."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield (whole, "") if whole in MODULES else (node.module, alias.name)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)


def importers_of(is_meant):
    return {name for name, tree in MODULES.items() if any(is_meant(*found) for found in imported_by(tree))}


def test_no_file_is_in_an_import_cycle():
    graph = {
        name: {module for module, _ in imported_by(tree) if module in MODULES}
        for name, tree in MODULES.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_two_public_classes_share_a_name():
    names = Counter(
        node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_only_the_compiled_layer_knows_numbas_insides():
    importers = importers_of(lambda module, _: module.startswith(("numba.core", "llvmlite")))
    assert importers and all(name.startswith("packcol.compiled.") for name in importers)


def test_only_the_properties_apply_the_gas_law():
    importers = importers_of(lambda _, name: name == "GAS_CONSTANT")
    assert {name for name in importers if not name.startswith("packcol.properties.")} == {
        "packcol.case.sections.mixture",  # a pair's energies, typed in J/mol
        "packcol.correlations.models.shulman_1952",  # published for air at 1 atm, per partial pressure
    }


def kernels():
    return [
        (name, node)
        for name, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(d).endswith("kernel") for d in node.decorator_list)
    ]


def test_every_kernel_annotates_its_arguments_with_real_types():
    untyped = [
        f"{name}.{node.name}({argument.arg})"
        for name, node in kernels()
        for argument in node.args.args
        if argument.annotation is None or "Any" in ast.unparse(argument.annotation)
    ]
    assert len(kernels()) > 200 and untyped == []


def test_no_kernel_counts_an_index_from_the_end():
    """Kernels do not wrap a negative index, and would read what lies before the array."""
    subscripts = [
        (name, node)
        for name, kernel in kernels()
        for node in ast.walk(kernel)
        if isinstance(node, ast.Subscript)
    ]
    negative = [
        f"{name}: {ast.unparse(node)}"
        for name, node in subscripts
        if any(isinstance(index, ast.UnaryOp) for index in getattr(node.slice, "elts", [node.slice]))
    ]
    assert len(subscripts) > 1000 and negative == []
