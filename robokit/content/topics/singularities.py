"""Where J loses rank, and what is lost there (lecture 05)."""

from functools import cache, partial
from itertools import combinations
from operator import itemgetter
from typing import Any

import numpy as np
import sympy

from robokit.arms.arm import Arm
from robokit.arms.task import Rows, row_names
from robokit.content.topics import jacobian
from robokit.content.topics.shared.givens import OneQ
from robokit.engine.scalars import Array
from robokit.engine.symbolic.determinants import determinant_of
from robokit.maths import ch05_singularities as ch05
from robokit.tutor.working.answer_types.branches import Branches
from robokit.tutor.working.answer_types.spans import Span
from robokit.tutor.working.derivation import Derivation, Of, given
from robokit.tutor.working.exact_values import ExactValues
from robokit.tutor.working.samples import Run, samples_of
from robokit.tutor.working.topic import Topic

_MOST_MINORS = 8


def derive(work: Derivation, arm: Arm, *, q: OneQ = None, rows: Rows = None) -> None:
    """Find the singular set; or at a given q, the rank and the spaces of J."""
    names = row_names(rows, arm.task)
    jacobian.derive(work, arm, q=q, rows=names)
    everywhere = tuple(work.q) == arm.symbols
    if len(names) == arm.n:
        work.section("The determinant")
        exact = cache(lambda: ch05.largest_minors(arm, work.q, names)[0])
        work.add(
            "det_J",
            _determinant,
            {"A": Of("J")},
            label=r"\det J",
            why="A square $J$ loses rank just where its determinant is 0."
            + " Each factor gives one family of such poses." * everywhere,
            exact=exact if work.q.dtype == object else None,
        )
        work.aliases["det"] = "det_J"
    elif everywhere:
        _add_minors(work, len(names))
    if everywhere:
        add_branches(work, names)
    else:
        _add_spaces(work, names)


def _determinant(A: Array) -> Any:
    return np.linalg.det(A.astype(float))


def _add_minors(work: Derivation, height: int) -> None:
    n, wide = work.arm.n, work.arm.n > height
    J, solution = Run(work, samples_of(work, 1)[0])["J"], ExactValues(work)
    parts = {
        "".join(str(k + 1) for k in kept): np.s_[:, list(kept)] if wide else np.s_[list(kept), :]
        for kept in combinations(range(max(n, height)), min(n, height))
    }
    sizes = {index: abs(_determinant(J[part])) for index, part in parts.items()}
    useful = [index for index, size in sizes.items() if size > 1e-9 * max(1e-3, *sizes.values())]
    text = "$J$ is not square, so it loses rank only where all its largest minors are 0 together."
    if not 0 < len(useful) <= _MOST_MINORS or n > 4:
        work.section("The minors", f"{text} They are too many to write out.")
        return
    work.section("The minors", text + " The others are always 0." * (len(useful) < len(parts)))
    for index in useful:
        work.add(
            f"M_{index}",
            _determinant,
            {"A": Of("J", itemgetter(parts[index]))},
            label=f"M_{{{index}}}",
            why=f"Keep {'columns' if wide else 'rows'} {', '.join(index)}.",
            beside=True,
            exact=partial(_exact_minor, solution, parts[index]),
        )


def _exact_minor(solution: ExactValues, part: Any) -> Any:
    return determinant_of(np.array(solution["J"].tolist(), dtype=object)[part])


def add_branches(work: Derivation, rows: tuple[str, ...]) -> None:
    """Add the singular set of these rows of J, as the step `branches`."""
    work.section("The singular set")
    found = cache(lambda: ch05.singular_set(work.arm, rows=rows).branches)
    work.add(
        "branches",
        given,
        {"value": Of("J")},
        label=r"\text{The set}",
        why="The arm is singular wherever one of these holds. Joint limits are left aside.",
        exact=found,
        form=Branches(found, partial(_on_branch, work.arm, rows)),
    )
    work.result = work.aliases["singular_set"] = "branches"


def _on_branch(arm: Arm, rows: tuple[str, ...], branch: list[Any]) -> Any:
    """Find one pose of a branch that fixes single joints, and what is lost there; or None."""
    roots: dict[Any, Any] = {}
    for q in arm.symbols:
        for equation, root in ((q, 0), (sympy.sin(q), 0), (sympy.cos(q), sympy.pi / 2)):
            if equation in branch:
                roots[q] = sympy.S(root)
    if len(roots) < len(branch):
        return None
    try:
        return roots, ch05.singularity(arm, [roots.get(q, q) for q in arm.symbols], rows=rows)
    except ValueError:  # It was given up.
        return None


def _add_spaces(work: Derivation, rows: tuple[str, ...]) -> None:
    work.section("What is lost at this pose")
    found = cache(lambda: ch05.singularity(work.arm, work.q, rows=rows))
    work.add(
        "rank",
        rank,
        {"J": Of("J")},
        label=r"\operatorname{rank} J",
        why="Count the independent columns. "
        f"At most poses there are {ch05.greatest_rank(work.arm, rows)}.",
        exact=lambda: found().rank,
    )
    for name, rule, why in [
        ("null_space", null_space, r"Solve $J \dot q = 0$: these joint rates move nothing."),
        ("range_space", range_space, "The independent columns span all that the tool can do."),
        (
            "lost_directions",
            lost_directions,
            "Solve $u^T J = 0$: the tool cannot move along these.",
        ),
    ]:
        work.add(
            name,
            rule,
            {"J": Of("J")},
            label=rf"\text{{{name.replace('_', ' ').removesuffix(' space' * (name[0] == 'r'))}}}",
            why=why,
            exact=lambda name=name: getattr(found(), name),
            form=Span(),
        )
    work.result, work.aliases["range"] = "rank", "range_space"


def rank(J: Array) -> int:
    """Count the independent columns of J."""
    return int(ch05.rank_of(ch05.principal_axes(J)[0]))


def range_space(J: Array) -> Array:
    """Return a basis, in rows, for the velocities that J can give."""
    return ch05.principal_axes(J)[1][: rank(J)]


def lost_directions(J: Array) -> Array:
    """Return a basis, in rows, for the directions that J cannot give."""
    return ch05.principal_axes(J)[1][rank(J) :]


def null_space(J: Array) -> Array:
    """Return a basis, in rows, for the joint rates that J takes to 0."""
    return lost_directions(J.T)


TOPIC = Topic("The singularities", "05", derive)
