"""The rules of the layout that import-linter cannot see."""

import ast
from pathlib import Path

import pytest

import multiax as mx

PACKAGE = Path(mx.__file__).parent
TREES = {path: ast.parse(path.read_text("utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}
NOT_OURS = {"_getframe", "_fields"}


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def test_only_public_modules_lie_loose():
    loose = {path.name.split(".")[0] for path in PACKAGE.iterdir() if path.is_file()}
    assert loose == {"__init__", "__main__", "_version", "_core", "plot", "testing", "py"}


@pytest.mark.parametrize(
    "path", [p for p in TREES if p.name == "__init__.py"], ids=lambda p: p.parent.name
)
def test_each_folder_says_what_belongs_there(path):
    assert ast.get_docstring(TREES[path])


def test_only_the_core_is_imported_from_the_top():
    names = {
        alias.name
        for path, tree in TREES.items()
        for node in nodes(tree, ast.ImportFrom)
        if path.parent != PACKAGE and not node.module and path.parents[node.level - 1] == PACKAGE
        for alias in node.names
    }
    assert names == {"_core"}


def test_no_module_reaches_into_the_underscored_members_of_another():
    reaches = []
    for path, tree in TREES.items():
        attributes = nodes(tree, ast.Attribute)
        own = {node.name for node in nodes(tree, ast.FunctionDef)}
        own |= {node.id for node in nodes(tree, ast.Name) if isinstance(node.ctx, ast.Store)}
        own |= {node.attr for node in attributes if ast.unparse(node.value) == "self"}
        reaches += [
            f"{path.name}: {ast.unparse(node)}"
            for node in attributes
            if node.attr.startswith("_") and not node.attr.endswith("__")
            if node.attr not in own | NOT_OURS and ast.unparse(node.value) != "super()"
        ]
    assert reaches == []
