"""Imports point one way, each name has one meaning, and each public thing says what it does."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

import pytest

from robokit.engine.package import PACKAGE
from robokit.staff.grading.running.hidden import HIDDEN_PACKAGES

# A module may import from its own layer and from those before it.
LAYERS = [
    "engine",
    "files",
    "transforms",
    "arms",
    "maths",
    "views",
    "tutor.common",
    "tutor.working",
    "tutor.practice",
    "tutor.labs",
    "labs",
    "",  # `import robokit`, which has every public name.
    "content",
    "staff",
    "cli",
    "__main__",
]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): (
        ast.parse(path.read_text("utf-8"))
    )
    for path in PACKAGE.rglob("*.py")
}
LOOKUP = "robokit.engine.package"  # The one way from a tool to the content, which is by name.


def layer_of(module):
    inner = f"{module}.".removeprefix("robokit.")
    if inner in ("", "tutor."):
        return LAYERS.index("") if module == "robokit" else 0
    return next(i for i, x in enumerate(LAYERS) if inner.startswith(f"{x}."))


def names_imported(tree):
    """Every name of ours that is imported, in a function or through `import_module` too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "Imports are absolute."
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and re.search(
            "(import_module|__import__)$", ast.unparse(node.func)
        ):
            # Its name, as far as that is spelt out.
            yield re.match(r"(?:f?'([\w.]*))?", ast.unparse(node.args[0]))[1] or ""


def imports_of(tree):
    for name in names_imported(tree):
        while name and name not in MODULES:
            name = name.rpartition(".")[0]
        yield from [name] * bool(name)


@pytest.mark.parametrize(
    "code",
    [
        "def f():\n    from robokit.content.topics import pose",
        "import_module(f'robokit.content.topics.{name}')",
        "importlib.import_module('robokit.content.topics.pose')",
    ],
)
def test_hidden_imports_are_seen(code):
    assert [layer_of(x) for x in imports_of(ast.parse(code))] == [LAYERS.index("content")]


def test_imports_point_one_way():
    backwards = [
        (module, other)
        for module, tree in MODULES.items()
        for other in imports_of(tree)
        if layer_of(other) > layer_of(module) and module != LOOKUP
    ]
    assert backwards == []


def test_no_imports_form_a_circle():
    graph = {x: {*imports_of(tree)} - {x} for x, tree in MODULES.items() if x != LOOKUP}
    assert len([*TopologicalSorter(graph).static_order()]) == len(MODULES)  # Or it raises.


def test_the_side_that_runs_students_code_imports_no_judge_of_the_class():
    grading = "robokit.staff.grading."
    workers = [x for x in MODULES if x.startswith(f"{grading}worker.")]
    ours = {x for name in workers for x in imports_of(MODULES[name]) if x.startswith(grading)}
    assert {x.removeprefix(grading).partition(".")[0] for x in ours} == {"worker", "limits"}


def test_what_the_sandbox_hides_is_imported_only_by_what_it_hides():
    for module, tree in MODULES.items():
        if not module.startswith(HIDDEN_PACKAGES):
            assert not [x for x in imports_of(tree) if x.startswith(HIDDEN_PACKAGES)], module


def test_no_module_imports_anothers_private_name():
    for module, tree in MODULES.items():
        assert not [x for x in names_imported(tree) if re.match(r"robokit.*\._[^_]", x)], module


def test_each_class_name_has_one_meaning():
    classes = (x for tree in MODULES.values() for x in tree.body if isinstance(x, ast.ClassDef))
    assert [name for name, count in Counter(x.name for x in classes).items() if count > 1] == []


@pytest.mark.parametrize("layer", [x for x in LAYERS if x])
def test_every_public_function_and_class_has_a_docstring(layer):
    bare = [
        f"{module}.{x.name}"
        for module, tree in MODULES.items()
        for x in tree.body
        if isinstance(x, ast.FunctionDef | ast.ClassDef) and LAYERS[layer_of(module)] == layer
        if not (x.name.startswith("_") or ast.get_docstring(x))
        if "overload" not in map(ast.unparse, x.decorator_list)
    ]
    assert bare == []
