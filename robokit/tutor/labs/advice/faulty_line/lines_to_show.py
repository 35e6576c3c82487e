"""Decide which lines to show. Where the evidence is spread over many, show none."""

import ast
import re
from collections.abc import Set

from robokit.tutor.labs.advice.faulty_line.messages import Clue
from robokit.tutor.labs.advice.faulty_line.search import Search, SearchStep, Version, raised_at
from robokit.tutor.labs.advice.faulty_line.traps import traps_in

_SIZING = {"factor", "term", "unit", "step", "extra"}
# For a trap that right code often has too: the kind of edit that shows that it is the fault.
_UNDOING = {"star": "product", "flat": "product", "list": "copy", "alias": "copy"}
_UNDOING |= {"arctan": "quadrant", "added number": "shape", "matrix power": "product"}
_FAR_FETCHED = 3.5  # A repair that costs more may be right only in a roundabout way.
# An edit of this cost adds a step, which could often go on another line as well. If the mistake
# has a name, that says enough.
_ADDING = 2.0
_CLOSE = 0.75  # In cost: a rival this near to the best is shown too.
_LANDMARK = 0.5  # What it is worth to pass through one more of the reference's values.
_OF_SHAPES = re.compile(r"shape|dimension|broadcast|size|square|indices for|sequence")


def chosen(start: Version, search: Search, *, is_named: bool) -> list[list[Clue]]:
    """Choose what to show for each error: one clue, or two rivals.

    A line is shown if an edit to it passes every case, if it holds a trap, or if the code stops.
    """
    repairs = [x for x in search.repairs if not is_named or x.cost < _ADDING]
    # Several costly edits to one line rewrite it, and may only make up for a fault elsewhere.
    repairs = [
        x
        for x in repairs
        if x.cost < _FAR_FETCHED or len({y.lines for y in x.edits}) == len(x.edits)
    ]
    cheapest = min((x.cost for x in repairs), default=0)
    is_spread = len({x.edit.lines for x in repairs if x.cost <= cheapest}) > 2
    slips = _from_repairs(start, repairs) if repairs and not is_spread else []
    if traps := _traps(start, search):
        lines = {x.lines[0] for x in traps}
        others = [x for x in slips if all(lines.isdisjoint(y.lines) for y in x)]
        return [[x] for x in traps] + (others if len(slips) > 1 else [])
    return slips or _where_it_stops(start, search.trusted)


def _traps(start: Version, search: Search) -> list[Clue]:
    """Find the traps that the evidence supports. One that a repair leaves in does no harm."""
    mended = [edit for x in search.repairs if x.cost < _FAR_FETCHED for edit in x.edits]
    runs = map(start.observed, {start.lead, start.failing[-1]})
    found = [x for seen in runs for x in traps_in(start.units, seen)]
    shown: dict[str, int] = {}
    for kind, line, is_sure in sorted(found, key=lambda x: not x.is_sure):
        kinds = {x.kind for x in mended if line in x.lines}
        is_fault = (is_sure and (kinds or not mended)) or _UNDOING.get(kind) in kinds
        if is_fault and line not in search.trusted and line not in shown.values():
            shown.setdefault(kind, line)
    return [Clue(kind, (line,)) for kind, line in shown.items()][:2]


def _where_it_stops(start: Version, trusted: Set[int]) -> list[list[Clue]]:
    """Give the line that raises, or the last one of a function that has no `return`."""
    output = start.outputs[start.lead]
    if lines := [x for x in raised_at(output) if x not in trusted]:
        kind = "misfit" if _OF_SHAPES.search(str(output)) else "raises"
        return [[Clue(kind, tuple(dict.fromkeys(lines[::-1]))[:2])]]
    statements = [x for x in ast.walk(start.units[-1]) if isinstance(x, ast.stmt)]
    if output is None and not any(isinstance(x, ast.Return) and x.value for x in statements):
        return [[Clue("return", (max(x.lineno for x in statements),))]]
    return []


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
    slips = [[Clue(x.kind, x.lines)] for x in best.edits]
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
