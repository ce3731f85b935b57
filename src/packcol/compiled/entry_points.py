"""Finding the kernels that Python calls or takes the address of. All others are only parts of those."""

import ast
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from packcol.compiled.kernel import is_kernel

_PACKAGE = Path(__file__).parent.parent


def _named_by(node: ast.AST, module: Any) -> Any:
    """What a name, or a name in an imported module, stands for at the module's top level."""
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        return getattr(vars(module).get(node.value.id), "__dict__", {}).get(node.attr)
    return (
        vars(module).get(node.id) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) else None
    )


def _named_outside_kernels(path: Path) -> Iterator[Any]:
    module = import_module(".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts))
    for statement in ast.parse(path.read_bytes()).body:
        if not (isinstance(statement, ast.FunctionDef) and is_kernel(vars(module).get(statement.name))):
            yield from filter(is_kernel, (_named_by(node, module) for node in ast.walk(statement)))


def entry_points() -> list[Any]:
    """Each of them once, read off packcol's own source."""
    files = sorted(path for path in _PACKAGE.rglob("*.py") if not path.name.startswith("__"))
    return list(dict.fromkeys(found for path in files for found in _named_outside_kernels(path)))
