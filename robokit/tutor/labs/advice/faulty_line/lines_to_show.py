"""Decide which lines to show. Where the evidence is spread over many, show none."""

import ast
import math

from robokit.tutor.labs.advice.faulty_line.clues import Clues
from robokit.tutor.labs.advice.faulty_line.edits import Edit
from robokit.tutor.labs.advice.faulty_line.flow import names_in, readers, sources
from robokit.tutor.labs.advice.faulty_line.messages import Clue
from robokit.tutor.labs.advice.faulty_line.search import Search, SearchStep, Version, is_setback

_FAR_FETCHED = 3.5  # A repair that costs more may be right only in a roundabout way.
_SIZING = {"factor", "term", "unit", "step", "extra"}
_MOVABLE = _SIZING | {"frame", "part", "shape", "inverse", "transpose", "misfit", "special", "name"}
_CLOSE = 0.75  # In cost: a rival this near to the best is shown too.
_LANDMARK = 0.5  # What it is worth to pass through one more of the reference's values.


def chosen(start: Version, search: Search, *, is_named: bool) -> list[list[Clue]]:
    """Choose what to show for each error: one clue, or two rivals."""
    clues = Clues(start, search.trusted)
    slips = _slips(start, search, clues, is_named)
    if len(slips) == 1 and len(slips[0]) == 1 and len(slips[0][0].lines) == 1:
        # Several edits to one line are likelier to undo one slip in an earlier line.
        is_roundabout = min((len(x.edits) for x in search.repairs), default=0) > 1
        if is_roundabout or slips[0][0].kind in _MOVABLE:
            slips[0] += _neighbour(start, clues, slips[0][0])
    return slips


def _slips(start: Version, search: Search, clues: Clues, is_named: bool) -> list[list[Clue]]:
    cheapest = min((x.cost for x in search.repairs), default=math.inf)
    if is_named and len({x.edit.lines for x in search.repairs if x.cost <= cheapest}) > 2:
        return []  # It could be any of them.
    if cheapest < _FAR_FETCHED:
        return _from_repairs(start, search.repairs)
    is_function = start.targets[0].exercise.kind == "function"
    clue = clues.sure() if is_function else None
    if search.repairs and (not clue or clue.kind in ("raises", "misfit", "unused")):
        return _from_repairs(start, search.repairs)
    if not clue and not is_named:  # Once the mistake has a name, a guess at its line adds little.
        clue = (
            (_from_advances(start, search) or clues.likely()) if is_function else clues.of_a_value()
        )
    return [[clue]] if clue else []


def _neighbour(start: Version, clues: Clues, clue: Clue) -> list[Clue]:
    """What is missing from a value can be made up for where it is worked out, or where used."""
    (line,), units = clue.lines, start.units
    born = [x.lineno for x in sources(units, line, clue.reads)]
    if clue.kind != "name":
        born = born or [x.lineno for x in sources(units, line)]
    if clue.kind not in _SIZING and not (clue.kind == "misfit" and clue.reads):
        born = [x for x in born if x not in clues.sound_lines]  # Else it may yet lack a step.
    before = [Clue("source", (x,)) for x in sorted(born, key=lambda x: x in clues.sound_lines)]
    users = readers(units, line) if clue.kind != "name" else []
    after = [Clue("use", (x.lineno,)) for x in users if len(users) == 1]
    is_whole = clue.kind in ("transpose", "inverse") and len(clue.reads) != 1
    return (after + before if is_whole else before + after)[:1]


def _clue(edit: Edit) -> Clue:
    changed = [x for site, _ in edit.changes if isinstance(x := site.get(), ast.expr)]
    return Clue(edit.kind, edit.lines, reads=frozenset().union(*map(names_in, changed)))


def _from_repairs(start: Version, repairs: list[SearchStep]) -> list[list[Clue]]:
    """An edit that only makes up for a slip elsewhere leaves wrong values between the two."""
    costs = {id(x): x.cost for x in repairs}
    harmless = set()  # Those that spoil none of the values that were sound.
    if len(repairs) > 1:
        reference_values = start.reference_values
        before = reference_values.count_in(start.observed(start.lead))
        for step in repairs[:8]:
            if start.runner.is_late:
                break
            count = reference_values.count_in(
                step.version.with_edit(step.edit).observed(start.lead)
            )
            costs[id(step)] -= _LANDMARK * count
            if count >= before and len(step.edits) == 1:
                harmless.add(id(step))
    best, *others = sorted(repairs, key=lambda x: costs[id(x)])
    slips = [[_clue(x)] for x in best.edits]
    slips = list({x[0].lines: x for x in reversed(slips)}.values())[::-1]  # One question a line.
    if len(slips) == 1 and start.is_off_only_in_sign:
        slips = [[x._replace(kind="sign") if x.kind in _SIZING else x for x in slips[0]]]
    for other in others:
        is_as_cheap = id(other) in harmless and other.cost < best.cost + _CLOSE
        if not is_as_cheap and costs[id(other)] >= costs[id(best)] + _CLOSE:
            continue
        new = [x for x in other.edits if all(x.lines != y[0].lines for y in slips)]
        old = [x for x in slips if all(x[0].lines != y.lines for y in other.edits)]
        if len(new) == len(old) == 1 and len(old[0]) == 1:
            lines = tuple(x for x in new[0].lines if x not in old[0][0].lines)
            if len(lines) == len(old[0][0].lines) == 1:
                old[0].append(Clue(new[0].kind, lines))
    return slips


def _from_advances(start: Version, search: Search) -> Clue | None:
    """An edit that brings most failing cases nearer, and none further off, has met a slip."""
    gains: dict[Clue, float] = {}
    for step in sorted(search.advances, key=lambda x: x.cost - 2 * x.gain)[:10]:
        if start.runner.is_late:
            break
        if step.cost >= 2 and start.targets[0].exercise.meaning:
            continue  # Where many results are right, to be like the reference's proves little.
        after = start.with_edit(step.edit)
        each = [after.nearness[i].gain_on(start.nearness[i]) for i in start.failing]
        if step.edit.kind in ("extra", "indent") and after.nearness[start.lead].is_known:
            continue  # Cut enough away, and any code makes the mistake of leaving that out.
        is_general = sum(x > 1 for x in each) > len(each) / 2 and len(each) > 1
        if is_general and not is_setback(start, after):
            clue = Clue(step.edit.kind, step.edit.lines)
            gains.setdefault(clue, 2 * sum(each) / len(each) - step.cost)
    ranked = sorted(gains, key=lambda x: -gains[x])
    close = {line for x in ranked if gains[x] > gains[ranked[0]] - 0.3 for line in x.lines}
    return ranked[0] if 0 < len(close) < 3 else None
