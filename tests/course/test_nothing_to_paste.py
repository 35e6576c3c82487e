"""No lab's function can be had by copying a cell of its lecture and renaming things."""

import keyword
import re
from itertools import product

import jupytext
import pytest
from notebook_tools import ROOT

from robokit.arms.dh import CONVENTIONS
from robokit.tutor.labs.loading import our_labs

RUN = 6  # So many tokens in a row make a likeness.
MOST_SHARED = 1 / 3
FEWEST_RUNS = 25  # A shorter body is one call, which a lecture must be free to show.

each_chapter = pytest.mark.parametrize(
    ("chapter", "convention"), [*product(our_labs(), CONVENTIONS)]
)


def runs_in(code):
    """With every variable called the same. Attributes, such as .cross, keep their names."""
    tokens = re.findall(r"\.?\w+|\S", re.sub(r"#.*", "", code))
    tokens = ["x" if x.isidentifier() and not keyword.iskeyword(x) else x for x in tokens]
    return {tuple(tokens[i : i + RUN]) for i in range(len(tokens) - RUN + 1)}


def share_copied(answer, cell):
    runs = runs_in(answer)
    return len(runs & runs_in(cell)) / max(len(runs), FEWEST_RUNS)


def code_cells(folder, chapter, convention):
    cells = jupytext.read(ROOT / folder / "src" / f"{chapter}.py").cells
    (other,) = set(CONVENTIONS) - {convention}
    ours = [cell for cell in cells if other not in cell.metadata.get("tags", ())]
    return [cell.source for cell in ours if cell.cell_type == "code"]


def functions_to_write(chapter, convention):
    """Each one's name and body. Those that are only to be mended come with their formulas."""
    pattern = r"def (\w+)\(.*\n +# BEGIN SOLUTION\n((?s:.*?))# END SOLUTION"
    found = re.findall(pattern, "\n".join(code_cells("solutions", chapter, convention)))
    return {name: body for name, body in found if "# STARTER" not in body}


@each_chapter
def test_no_cell_of_a_lecture_holds_a_function_of_its_lab(chapter, convention):
    cells, functions = (
        code_cells("lectures", chapter, convention),
        functions_to_write(chapter, convention),
    )
    shares = {
        name: max(share_copied(body, cell) for cell in cells) for name, body in functions.items()
    }
    assert functions and not {name: x for name, x in shares.items() if x > MOST_SHARED}


@each_chapter
def test_no_function_of_a_lecture_takes_the_arguments_of_one_of_its_lab(chapter, convention):
    taught, in_lab = (
        dict(re.findall(r"def (\w+)\((.*)\):", "\n".join(code_cells(folder, chapter, convention))))
        for folder in ("lectures", "solutions")
    )
    assert not [
        name for name in functions_to_write(chapter, convention) if in_lab[name] in taught.values()
    ]


def test_a_copy_is_seen_through_new_names_and_a_small_change():
    cell = """
def column(T_0i, tip, sliding):
    axis, origin = T_0i[:3, 2], T_0i[:3, 3]
    return sp.Matrix([*axis, 0, 0, 0] if sliding else [*axis.cross(tip - origin), *axis])
"""
    assert (
        share_copied(functions_to_write("03_explicit_form", "modified")["basic_jacobian"], cell)
        > MOST_SHARED
    )
