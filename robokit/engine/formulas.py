"""`@formula`: all that surrounds the maths, so that a function's body can be the maths alone.

It checks each argument as its annotation says, hands the body plain arrays, and turns an
array of symbols into a `sympy.Matrix` on the way out. It does so for the outermost call only:
formulas trust one another.

With `recorded=True` the body is written for one input. For numbers it runs just once for each
first argument and set of options, and the straight-line code that results serves every later
call and every batch. For symbols it runs on polynomials in sᵢ and cᵢ. Recording a very long
input takes a good part of a second, so its first few values just go through the body.
"""

import inspect
import math
import weakref
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial, update_wrapper
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar, overload

import numpy as np

from robokit.engine.recording import Program
from robokit.engine.scalars import Array, array_of, arrays_in, mapped, result
from robokit.engine.simplify import in_polynomials

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Shape = tuple[int, ...]
_LONG, _FEW = 40, 24  # An input's entries, and how many values cost as much as a recording.
_is_inside = ContextVar("is_inside", default=False)


class Kind(NamedTuple):
    """How to read an argument, as in  Vector = Annotated[Values, Kind(as_vector, ndim=1)]."""

    check: Callable[..., Any]  # Takes the argument's name and value.
    ndim: int | None = None  # The axes of one value. Any before them make a batch.
    with_first: bool = False  # Whether `check` takes the call's first argument before those.
    expand: Callable[[Any, Array], "Expanded"] | None = None


class Expanded:
    """What stands for an input inside a recorded formula: the arrays that the input gives."""


@overload
def formula(body: _Function, /) -> _Function: ...
@overload
def formula(
    *, recorded: bool, unless: tuple[str, str] | None = None
) -> Callable[[_Function], _Function]: ...
def formula(body: Any = None, /, *, recorded: bool = False, unless: Any = None) -> Any:
    """Make one function work on numbers, on batches and on symbols.

    `unless` is an option's name and value, for which the body gets the numbers themselves.
    """
    if body is None:
        return partial(formula, recorded=recorded, unless=unless)
    runner = _Runner(body, recorded, unless)
    shortcuts = runner.shortcuts

    def call(*args: Any, **named: Any) -> Any:
        if shortcuts:
            try:  # Asked before, with plain numbers? Then the recorded code can answer.
                owner, x = args
                answer = shortcuts[(id(owner), *named.items()) if named else id(owner)](x)
                if answer is not None:
                    return answer
            except (KeyError, TypeError, ValueError):
                pass
        return runner.run(args, named)

    # Code of its own lets a traceback, and the labs' `forbidden`, tell one formula from another.
    call.__code__ = call.__code__.replace(co_name=body.__name__, co_qualname=body.__qualname__)
    vars(call).update(runner=runner, __signature__=runner.signature)
    return update_wrapper(call, body)


@contextmanager
def plain_arrays() -> Iterator[None]:
    """Make formulas skip their checks, and give arrays for symbols too, inside this block."""
    token = _is_inside.set(True)
    try:
        yield
    finally:
        _is_inside.reset(token)


def program_of(recorded: Any, *args: Any, **named: Any) -> Program:
    """A recorded formula's straight-line code, for a loop that cannot afford the checks."""
    runner: _Runner = recorded.runner
    with plain_arrays():
        return runner.recording(runner.checked(args, named)[0]).program


def batch_shape(**shapes: _Shape) -> _Shape:
    """The shape that several batches share."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        sizes = " and ".join(f"{name} has {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"The batches differ in shape: {sizes}; expected the same length."
        ) from None


class _Recording(NamedTuple):
    program: Program
    layout: Any  # What the body gave: an array, or a tuple or dataclass that holds some.

    def on_numbers(self, inputs: list[Array], batch: _Shape) -> Any:
        if batch and len(inputs) > 1:
            inputs = [np.broadcast_to(x, (*batch, x.shape[-1])) for x in inputs]
        x = np.concatenate(inputs, axis=-1) if len(inputs) > 1 else inputs[0]
        one = None if batch else self.program.on_floats(x)
        return self._laid_out(self.program.on_batch(x) if one is None else one)

    def shortcut(self) -> Callable[[Any], Any]:
        """The result for one list of plain numbers, and None for anything else."""
        if isinstance(self.layout, np.ndarray):
            return self.program.on_floats
        return lambda x: self._laid_out(self.program.on_floats(x))

    def _laid_out(self, flat: Array | None) -> Any:
        if flat is None or isinstance(self.layout, np.ndarray):
            return flat
        end = 0

        def next_part(part: Array) -> Array:
            nonlocal end
            end += part.size
            return flat[..., end - part.size : end].reshape(flat.shape[:-1] + part.shape)

        return mapped(next_part, self.layout)


class _Runner:
    def __init__(self, body: Callable[..., Any], recorded: bool, unless: Any) -> None:
        self.body, self.recorded, self.unless = body, recorded, unless
        parameters = inspect.signature(body).parameters.values()
        self.signature = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        self.defaults = {p.name: p.default for p in parameters}
        self.required = {p.name for p in parameters if p.default is p.empty}
        self.positional = [p.name for p in parameters if p.kind != p.KEYWORD_ONLY]
        self.first = next(iter(self.defaults))
        self.kinds = {p.name: kind for p in parameters if (kind := kind_of(p.annotation))}
        self.recordings: dict[Hashable, _Recording] = {}
        self.shortcuts: dict[Hashable, Callable[[Any], Any]] = {}
        self.asked: weakref.WeakKeyDictionary[Any, int] = weakref.WeakKeyDictionary()

    def run(self, args: tuple[Any, ...], named: dict[str, Any]) -> Any:
        is_nested = _is_inside.get()
        if is_nested and (not self.recorded or _is_expanded(*args, *named.values())):
            return self.body(*args, **named)
        token = _is_inside.set(True)  # As `plain_arrays` does, but quicker.
        try:
            given, batch = self.checked(args, named)
            inputs = [given[name] for name in self._inputs(given)]
            if not self.recorded or (self.unless and str(given[self.unless[0]]) == self.unless[1]):
                answer = self.body(**given)
            elif any(x.dtype == object for x in inputs):
                answer = self._on_symbols(given, batch)
            elif inputs[0].shape[-1] > _LONG and self._is_seldom_asked(given[self.first], batch):
                return self._unrecorded(given, batch)
            else:
                recording = self.recording(given)
                if len(args) == 2 and len(inputs) == 1:
                    key = (id(args[0]), *named.items()) if named else id(args[0])
                    _keep(self.shortcuts, key, recording.shortcut(), args[0])
                return recording.on_numbers(inputs, batch)
        finally:
            _is_inside.reset(token)
        return answer if is_nested else mapped(result, answer)

    def checked(
        self, args: tuple[Any, ...], named: dict[str, Any]
    ) -> tuple[dict[str, Any], _Shape]:
        """Every argument by name, and the shape of the batch that they make."""
        given = dict(zip(self.positional, args, strict=False), **named)
        fits = self.required <= given.keys() <= self.defaults.keys()
        if not fits or len(given) != len(args) + len(named):
            self.body(*args, **named)  # Python itself says what is wrong with the call.
        given, shapes = self.defaults | given, {}
        for name, (check, ndim, with_first, _) in self.kinds.items():
            if (x := given[name]) is not None or self.defaults[name] is not None:
                first = (given[self.first],) if with_first else ()
                given[name] = x = check(*first, name, x)
                if ndim and x.ndim > ndim:
                    shapes[name] = x.shape[:-ndim]
        return given, batch_shape(**shapes) if shapes else ()

    def _inputs(self, given: dict[str, Any]) -> list[str]:
        """The arguments that hold values. One that is left at None counts as an option."""
        return [name for name in self.kinds if given[name] is not None]

    def recording(self, given: dict[str, Any]) -> _Recording:
        names = self._inputs(given)
        owner, *options = (... if name in names else x for name, x in given.items())
        key = (id(owner), *(tuple(x) if isinstance(x, list | np.ndarray) else x for x in options))
        with suppress(KeyError, TypeError):
            return self.recordings[key]
        ends, layout = list(accumulate(given[name].shape[-1] for name in names)), None

        def of_flat_inputs(x: Array) -> Array:
            nonlocal layout
            layout = self.body(**given | self._expanded(owner, names, np.split(x, ends[:-1])))
            is_one = isinstance(layout, np.ndarray)
            return layout if is_one else np.concatenate(arrays_in(layout), axis=None)

        recording = _Recording(Program(of_flat_inputs, ends[-1]), layout)
        _keep(self.recordings, key, recording, owner)
        return recording

    def _is_seldom_asked(self, owner: Any, batch: _Shape) -> bool:
        self.asked[owner] = self.asked.get(owner, 0) + math.prod(batch)
        return 0 not in batch and self.asked[owner] <= _FEW

    def _unrecorded(self, given: dict[str, Any], batch: _Shape) -> Any:
        names, answers = self._inputs(given), []
        inputs = [np.broadcast_to(given[x], (*batch, given[x].shape[-1])) for x in names]
        for i in np.ndindex(batch):
            one = self._expanded(given[self.first], names, [x[i] for x in inputs])
            answers.append(self.body(**given | one))
        parts = zip(*map(arrays_in, answers), strict=True)
        return mapped(lambda x: np.array(next(parts), float).reshape(batch + x.shape), answers[0])

    def _on_symbols(self, given: dict[str, Any], batch: _Shape) -> Any:
        if batch:
            raise ValueError("A batch came together with symbols; expected one q at a time.")
        names = self._inputs(given)
        inputs = self._expanded(given[self.first], names, [given[x].astype(object) for x in names])
        ring, polynomials = in_polynomials(tuple(inputs.values()))
        answer = self.body(**given | dict(zip(inputs, polynomials, strict=True)))
        return mapped(ring.simplified, answer)

    def _expanded(self, owner: Any, names: list[str], inputs: list[Array]) -> dict[str, Any]:
        return {
            name: expand(owner, x) if (expand := self.kinds[name].expand) else x
            for name, x in zip(names, inputs, strict=True)
        }


def _is_expanded(*arguments: Any) -> bool:
    return any(isinstance(x, Expanded) for x in arguments)


def kind_of(annotation: Any) -> Kind | None:
    """Find how to read an argument. An `Array` is not checked, and may be a list or a Matrix."""
    if annotation == Array:
        return Kind(lambda _, value: array_of(value))
    return next(iter(getattr(annotation, "__metadata__", ())), None)


def _keep(cache: dict[Hashable, Any], key: Hashable, value: Any, owner: object) -> None:
    """Keys hold the owner's id, so an entry must go when its owner does."""
    with suppress(TypeError):  # An option that cannot be a key is only slower.
        if key not in cache:
            cache[key] = value
            weakref.finalize(owner, cache.pop, key, None)
