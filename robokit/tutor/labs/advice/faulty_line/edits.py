"""List the small edits to a program that might mend it. The likeliest have the lowest cost."""

import ast
import copy
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import combinations, permutations
from typing import Any, NamedTuple

from robokit.tutor.labs.advice.faulty_line import rewrites
from robokit.tutor.labs.advice.faulty_line.flow import names_in
from robokit.tutor.labs.advice.faulty_line.rewrites import Rewrite, built
from robokit.tutor.labs.advice.faulty_line.value_taps import (
    MOST_KEPT,
    Observation,
    Sort,
    name_of,
    unused_names,
)
from robokit.tutor.labs.advice.faulty_line.variant_runner import disarmed

_PRODUCTS = (ast.Mult, ast.Div, ast.MatMult)
_NO_SLIP_HERE = (ast.arguments, ast.JoinedStr, ast.pattern, ast.Assert, ast.Raise)


class Site(NamedTuple):
    """Where a node hangs in the tree. With no `index`, it is the whole field."""

    parent: ast.AST
    field: str
    index_: int | None = None

    def get(self) -> Any:
        held = getattr(self.parent, self.field)
        return held if self.index_ is None else held[self.index_]

    def set(self, new: Any) -> None:
        if self.index_ is None:
            setattr(self.parent, self.field, new)
        else:
            held = list(getattr(self.parent, self.field))  # Other edits may share the list.
            held[self.index_] = new
            setattr(self.parent, self.field, held)


class Edit(NamedTuple):
    """One change to a program, with its cost and the lines that it touches."""

    cost: float
    kind: str
    lines: tuple[int, ...]
    unit: int
    changes: Sequence[tuple[Site, Callable[[], Any]]]  # Most are never tried, so build them late.

    @contextmanager
    def made(self) -> Iterator[None]:
        before = [(site, site.get()) for site, _ in self.changes]
        for site, make in self.changes:
            site.set(_placed(make(), self.lines[0]))
        try:
            yield
        finally:
            for site, old in reversed(before):
                site.set(old)


def _placed(node: Any, line: int) -> Any:
    if isinstance(node, list):
        for x in node:
            _placed(x, line)
    elif isinstance(node, ast.AST):
        if node._attributes and not hasattr(node, "lineno"):
            vars(node).update(lineno=line, end_lineno=line, col_offset=0, end_col_offset=0)
        _placed(list(ast.iter_child_nodes(node)), line)
    return node


def sites_in(node: ast.AST) -> Iterator[Site]:
    """Give the place of every node below this one."""
    for field, held in ast.iter_fields(node):
        children = enumerate(held) if isinstance(held, list) else [(None, held)]
        for index, child in children:
            if isinstance(child, ast.AST) and not isinstance(child, _NO_SLIP_HERE):
                yield Site(node, field, index)
                yield from sites_in(child)


def edits_to(units: Sequence[ast.stmt], seen: Observation) -> Iterator[Edit]:
    """Give the edits one at a time, since a long program has millions of them."""
    for i in range(len(units)):
        yield from _Editor(i, units, seen).edits()


class _Editor:
    def __init__(self, number: int, units: Sequence[ast.stmt], seen: Observation) -> None:
        unit = units[number]
        self._number, self._unit, self._seen = number, unit, seen
        self._unused = {name_of(x) for x in unused_names(unit)}
        self._unused |= seen.shared.keys() - {x for y in units for x in names_in(y)}
        sites = list(sites_in(unit))
        self._parents = {site.get(): site.parent for site in sites}
        self._scopes: dict[ast.AST, dict[str, Sort]] = {}
        for node, scope in seen.scopes.items():
            while node in self._parents and node not in self._scopes:
                self._scopes[node], node = scope, self._parents[node]
        self._sites = [x for x in sites if isinstance(x.get(), ast.expr) and self._has_run(x.get())]
        self._code = {x.get(): ast.unparse(x.get()) for x in self._sites}
        self._terms = {
            code: (seen.sorts[node], names_in(node))
            for node, code in self._code.items()
            if isinstance(node, (ast.BinOp, ast.Subscript, ast.Call, ast.Attribute))
            and seen.sorts.get(node) is not None
            and len(code) < 40
        }
        self._locals = {name for scope in self._scopes.values() for name in scope}
        self._others_by_scope: dict[int, dict[str, tuple[Sort, float]]] = {}

    def edits(self) -> Iterator[Edit]:
        yield from self._of_expressions()
        by_statement = defaultdict(list)
        for site in self._sites:
            by_statement[self._statement(site.get())].append(site)
        for statement, sites in by_statement.items():
            yield from self._throughout(statement, sites)
        for node in ast.walk(self._unit):
            for field in ("body", "orelse"):
                if isinstance(block := getattr(node, field, None), list) and block:
                    yield from self._of_block(Site(node, field), block)

    def _statement(self, node: ast.AST) -> Any:
        return node if isinstance(node, ast.stmt) else self._statement(self._parents[node])

    def _has_run(self, node: ast.AST) -> bool:
        return self._statement(node) in self._scopes

    def _edit(self, cost: float, kind: str, lines: Sequence[int], *changes: Any) -> Edit:
        made = [(site, x if callable(x) else partial(copy.copy, x)) for site, x in changes]
        return Edit(cost, kind, tuple(dict.fromkeys(lines))[:2], self._number, made)

    def _of_expressions(self) -> Iterator[Edit]:
        """Each rewrite alone, and wherever else the same thing is written: slips get copied."""
        alike: defaultdict[object, list[Edit]] = defaultdict(list)
        for site in self._sites:
            node = site.get()
            context = self._code[node]
            if self._is_index(node) and not isinstance(node, ast.BinOp):
                context += self._code.get(site.parent, "") + f"{site.field}{site.index_}"
            for i, (cost, kind, template, parts) in enumerate(self._rewrites(site)):
                if self._is_index(node) and kind in ("number", "name", "order", "sign"):
                    kind = "index"
                if (
                    kind in ("index", "number")
                    and name_of(getattr(site.parent, "func", node)) == "range"
                ):
                    kind = "range"
                is_operator = isinstance(node, ast.BinOp) and parts
                line = node.right.lineno if is_operator else node.lineno
                change = site, partial(built, template, node, parts)
                yield (edit := Edit(cost, kind, (line,), self._number, [change]))
                if cost < 3.1:
                    key = context, template, i if parts else 0
                    alike[key].append(edit)
                    alike[key, self._statement(node)].append(edit)
                    if isinstance(node, ast.Call) and name_of(node.func) not in ("sin", "cos"):
                        alike[name_of(node.func), key[1:], self._statement(node)].append(edit)
        groups = {tuple(map(id, group)): group for group in alike.values() if len(group) > 1}
        for group in groups.values():
            lines = [x.lines[0] for x in group]
            cost = group[0].cost + (0.4 if len(set(lines)) == 1 else 0.8)
            yield self._edit(cost, group[0].kind, lines, *(x.changes[0] for x in group))

    def _is_index(self, node: ast.AST) -> bool:
        parent = self._parents[node]
        if isinstance(parent, ast.Subscript):
            return node is parent.slice
        is_part = isinstance(parent, (ast.Tuple, ast.Slice, ast.BinOp, ast.UnaryOp))
        return is_part and self._is_index(parent)

    def _rewrites(self, site: Site) -> Iterator[Rewrite]:
        node, parent, sorts = site.get(), site.parent, self._seen.sorts
        sort = sorts.get(node)
        if site.field == "func":
            return
        yield from rewrites.of_form(node, sort)
        if isinstance(node, ast.Call) and name_of(node.func) == "range":
            counts = [x for x, other in self._scope(node).items() if other == "int"]
            for first, last in permutations(counts[-5:], 2):
                yield Rewrite(2.2, "range", f"range({first}, {last})")
        if not isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            return
        if site.field == "test":
            yield Rewrite(1.2, "test", "not _x")
        is_count = self._is_index(node) or sorts.get(parent) in ("int", None)
        if isinstance(node, ast.Constant):
            if not is_count and isinstance(parent, (ast.List, ast.Tuple)):
                sort = ()  # An entry of a matrix.
            elif isinstance(getattr(parent, "op", None), ast.Pow):
                return
            elif sort == "int":
                if not is_count:
                    yield Rewrite(1.2, "sign", "-_x")
                names = self._scope(node).items()
                yield from (Rewrite(2.3, "name", x) for x, other in names if other == "int")
                return
        is_unknown_name = isinstance(node, ast.Name) and node not in sorts
        if sort is None and not is_unknown_name:
            return
        is_factor = isinstance(parent, ast.BinOp) and isinstance(parent.op, _PRODUCTS)
        is_factor |= isinstance(parent, ast.UnaryOp)
        is_term = isinstance(parent, ast.BinOp) and isinstance(parent.op, (ast.Add, ast.Sub))
        is_term &= sorts.get(parent) == sort  # Then it is the same to add to the whole sum.
        # A change to one use of a variable is likelier than to the array that an index reads.
        extra = 0.7 * (isinstance(parent, ast.Subscript) and site.field == "value")
        is_result = isinstance(node, ast.Name) and isinstance(self._statement(node), ast.Return)
        is_long = isinstance(sort, tuple) and math.prod(sort) > 1000
        for x in rewrites.of_value(sort, is_factor):
            if is_long and x.kind == "shape":  # It would be broadcast to a vast square.
                continue
            if self._changes_nothing(node, x):
                continue
            if is_result and x.kind == "sign":  # That only makes up for a sign further up.
                x = x._replace(cost=x.cost + 0.7)
            yield x._replace(cost=x.cost + extra * (x.kind != "transpose") * 2) if extra else x
        for x in rewrites.with_others(sort, self._others(node), is_factor):
            if x.template != self._code[node] and not (is_term and x.kind == "term"):
                is_swap = x.kind == "name"
                more = 0.6 * (not isinstance(node, ast.Name)) if is_swap else 2 * extra
                yield x._replace(cost=x.cost + more) if more else x

    def _changes_nothing(self, node: ast.AST, rewrite: Rewrite) -> bool:
        if rewrite.kind == "copy":
            return isinstance(node, (ast.BinOp, ast.UnaryOp))
        span, values = rewrites.KEPT_AS_IT_IS.get(rewrite.template), self._seen.values.get(node)
        if not span or not values or len(values) >= MOST_KEPT:
            return False
        return all(((span[0] <= x) & (x <= span[1])).all() for x in values)

    def _scope(self, node: ast.AST) -> dict[str, Sort]:
        return self._scopes.get(node) or self._scopes[self._statement(node)]

    def _others(self, node: ast.AST) -> dict[str, tuple[Sort, float]]:
        """Values at hand: variables, their usual parts, and terms written elsewhere."""
        scope = self._scope(node)
        if id(scope) not in self._others_by_scope:
            others: dict[str, tuple[Sort, float]] = {
                code: (sort, 1.3)
                for code, (sort, names) in self._terms.items()
                if names & self._locals <= scope.keys()
            }
            others |= {
                x: (sort, -0.5 * (x not in self._terms)) for x, sort in self._seen.fields.items()
            }
            counters = [name for name, sort in scope.items() if sort == "int"]
            for name, sort in scope.items():
                extra = -1.3 if name in self._unused else 0
                others[name] = sort, extra
                parts: dict[str, Sort] = {}
                if sort == (4, 4):
                    parts = {":3, :3": (3, 3), ":3, 3": (3,), ":3, 2": (3,)}
                elif sort == (3, 3):
                    parts = {":, 2": (3,)}
                elif isinstance(sort, tuple) and sort and extra:
                    parts = dict.fromkeys(counters, sort[1:])
                elif sort in ((2,), (3,), (4,)) and f"{name}[" in "".join(self._terms):
                    parts = dict.fromkeys(map(str, range(sort[0])), ())  # type: ignore[arg-type]
                for x, part in parts.items():  # A pose's rotation is the likeliest part.
                    others[f"{name}[{x}]"] = part, extra + (0.4 if part == (3, 3) else 0.9)
            self._others_by_scope[id(scope)] = others
        return self._others_by_scope[id(scope)]

    def _throughout(self, statement: ast.stmt, sites: list[Site]) -> Iterator[Edit]:
        """One misunderstanding, all through a statement."""

        def everywhere(cost: float, kind: str, changes: list[tuple[Site, Any]]) -> Iterator[Edit]:
            if len(changes) > 1:
                yield self._edit(cost, kind, [x.get().lineno for x, _ in changes], *changes)

        nodes = [(site, site.get()) for site in sites]
        indices = [(site, x) for site, x in nodes if self._is_index(x)]
        counts = [(site, x.value) for site, x in indices if type(getattr(x, "value", 0.0)) is int]
        for step in (-1, 1):
            yield from everywhere(1.3, "index", [(s, ast.Constant(x + step)) for s, x in counts])
        pairs = [(s, x.elts[::-1]) for s, x in indices if isinstance(x, ast.Tuple)]
        yield from everywhere(1.4, "index", [(s, ast.Tuple(x, ast.Load())) for s, x in pairs])
        powers = [x for _, x in nodes if isinstance(getattr(x, "op", None), ast.BitXor)]
        if powers:  # `^` binds more loosely than `**`, so the line must be read again.
            for site in (x for x in sites if x.parent is statement and x.field != "targets"):
                text = self._code[site.get()].replace("^", "**")
                yield self._edit(0.2, "power", [powers[0].lineno], (site, disarmed(built(text))))
        named = defaultdict(list)
        for site, node in nodes:
            if name_of(node) in ("sin", "cos") or (
                isinstance(node, (ast.Name, ast.Subscript))
                and self._seen.sorts.get(node) is not None
            ):
                named[self._seen.sorts.get(node), self._code[node]].append((site, node))
        for (a, these), (b, those) in combinations(named.items(), 2):
            if a[0] == b[0]:
                changes = [(s, those[0][1]) for s, _ in these] + [
                    (s, these[0][1]) for s, _ in those
                ]
                yield from everywhere(
                    *(1.1, "function") if a[0] is None else (2.2, "order"), changes
                )

    def _of_block(self, site: Site, block: list[ast.stmt]) -> Iterator[Edit]:
        for i, statement in enumerate(block):
            before, after, line = block[:i], block[i + 1 :], statement.lineno
            if statement not in self._scopes and type(statement) not in (ast.Break, ast.Continue):
                continue
            for cost, kind, new in self._in_place_of(statement):
                yield self._edit(cost, kind, [line], (site, [*before, new, *after]))
            if after:
                swapped = [*before, after[0], statement, *after[1:]]
                yield self._edit(1.8, "sequence", [line, after[0].lineno], (site, swapped))
                for k in range(2, len(after) + 1):
                    later = [*before, *after[:k], statement, *after[k:]]
                    yield self._edit(2.6, "sequence", [line], (site, later))
            for other in after[:2]:
                yield from self._of_exchange(statement, other)
            for k in range(i - 1):
                earlier = [*before[:k], statement, *before[k:], *after]
                yield self._edit(2.6, "sequence", [line], (site, earlier))
            if isinstance(statement, (ast.For, ast.While, ast.If)):
                yield from self._of_indents(site, before, statement, after)
            gap = [statement.end_lineno or line, *(x.lineno for x in after[:1])]
            for cost, new in self._missing(statement, after, site.parent):
                yield self._edit(cost, "missing", gap, (site, [*before, statement, new, *after]))
            if not i and site.parent is not self._unit:
                gap = [site.parent.lineno, line]  # type: ignore[attr-defined]
                for cost, new in self._missing(statement, block, site.parent):
                    yield self._edit(cost - 0.1, "missing", gap, (site, [new, *block]))

    def _of_exchange(self, a: ast.stmt, b: ast.stmt) -> Iterator[Edit]:
        """Each of two lines has the other's right-hand side."""
        if isinstance(a, (ast.Assign, ast.AugAssign)) and isinstance(b, type(a)):
            sorts = self._seen.sorts
            if sorts.get(a.value) == sorts.get(b.value) is not None:
                changes = (Site(a, "value"), b.value), (Site(b, "value"), a.value)
                yield self._edit(1.5, "exchange", [a.lineno, b.lineno], *changes)

    def _in_place_of(self, statement: ast.stmt) -> Iterator[tuple[float, str, ast.stmt]]:
        yield 2, "extra", ast.Pass()
        match statement:
            case ast.Break() | ast.Return() if self._parents[statement] is not self._unit:
                yield 1, "loop", ast.Continue()
            case ast.Continue():
                yield 1, "loop", ast.Break()
            case ast.If(test, body, []):
                yield 2.5, "loop", ast.While(test, body, [])
            case ast.Expr(ast.Compare(ast.Name(name), [ast.Eq()], [value])):
                yield 0.5, "kept", ast.Assign([ast.Name(name, ast.Store())], value)
            case ast.Expr(value):
                yield 1, "return", ast.Return(value)
                for name in names_in(value):
                    yield 1.5, "kept", ast.Assign([ast.Name(name, ast.Store())], value)
            case ast.AugAssign(target, op, value):
                yield 1.3, "kept", ast.Assign([target], value)
                old = built(ast.unparse(target))
                yield 1.2, "copy", ast.Assign([target], ast.BinOp(old, op, value))
                yield 1.4, "order", ast.Assign([target], ast.BinOp(value, op, old))
                for other in {ast.Add, ast.Sub, ast.Mult, ast.Div, ast.MatMult} - {type(op)}:
                    kind = "sign" if {other, type(op)} == {ast.Add, ast.Sub} else "operator"
                    yield 1 + (kind != "sign"), kind, ast.AugAssign(target, other(), value)
            case ast.Assign([ast.Name() | ast.Subscript() as target], value):
                parts = built(ast.unparse(target)), value
                for x in ("_a + _b", "_a - _b", "_a @ _b", "_b @ _a", "max(_a, _b)", "min(_a, _b)"):
                    yield 1.3, "kept", ast.Assign([target], built(x, None, parts))

    def _of_indents(
        self, site: Site, before: list[ast.stmt], outer: Any, after: list[ast.stmt]
    ) -> Iterator[Edit]:
        def moved(line: ast.stmt, block: list[ast.stmt], inner: Site, body: list[ast.stmt]) -> Edit:
            changes = (site, block), (inner, body or [ast.Pass()])
            return self._edit(1.4, "indent", [line.lineno], *changes)

        head, tail = Site(outer, "body"), Site(outer, "orelse" if outer.orelse else "body")
        last = tail.get()
        for k in range(max(0, len(last) - 2), len(last)):
            yield moved(last[k], [*before, outer, *last[k:], *after], tail, last[:k])
        for k, x in enumerate(outer.body[:3]):
            yield moved(x, [*before, x, outer, *after], head, outer.body[:k] + outer.body[k + 1 :])
        if after:
            yield moved(after[0], [*before, outer, *after[1:]], tail, [*last, after[0]])
        for k, x in list(enumerate(before))[-3:]:
            yield moved(x, [*before[:k], *before[k + 1 :], outer, *after], head, [x, *outer.body])

    def _missing(
        self, statement: ast.stmt, after: list[ast.stmt], outer: ast.AST
    ) -> Iterator[tuple[float, ast.stmt]]:
        """Lines that carry a value on to a loop's next pass, or fill a part of an array."""
        scope = self._scopes.get(after[0] if after else statement, {})
        in_loop = isinstance(outer, (ast.For, ast.While))
        for name, sort in scope.items():
            for other, other_sort in scope.items():
                extra = -1.2 * (other in self._unused)
                templates = []
                if in_loop and name != other and (sort == other_sort or sort == "int"):
                    templates += [f"{name} = {other}", f"{name} = {name} + {other}"]
                    templates += [f"{name} = {name} @ {other}"] * (sort in ((3, 3), (4, 4)))
                if extra and isinstance(sort, tuple) and len(sort) == 2 and name != other:
                    blocks = {(3, 3): ["3:, 3:", ":3, :3", ":3, 3:"], (3,): [":3, 3"]}
                    templates += [f"{name}[{x}] = {other}" for x in blocks.get(other_sort, [])]  # type: ignore[arg-type]
                for template in templates:
                    target, value = template.split(" = ")
                    stored = built(target)
                    stored.ctx = ast.Store()
                    yield 3 + extra, ast.Assign([stored], built(value))
