"""Singular sets and exact subspaces, against the target of 2 s each.

    python benchmarks/singular_sets.py [how many random arms]

The stock arms but the Panda, and random arms of two to four joints as exams set them: mostly right
angles and zeros, with lengths as symbols or as numbers. Each is timed once, with nothing cached.
SymPy's own simplify(det J) is the peer, on an arm that it can finish.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import sympy

import robokit as rk
from robokit.engine.symbolic import factors as irreducibles
from robokit.maths.ch05_singularities import singular_set

TARGET = 2.0
TWISTS = [0, 0, 0, np.pi / 2, np.pi / 2, -np.pi / 2, -np.pi / 2, np.pi, np.pi / 4, 0.7]
ROWS = [None, "vx vy vz", "vx vy vz wx wy wz"]


def seconds(call: Callable[[], Any]) -> float:
    sympy.core.cache.clear_cache()
    for function in vars(irreducibles).values():
        getattr(function, "cache_clear", lambda: None)()
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def random_arm(seed: int) -> rk.Arm:
    rng, numbers = np.random.default_rng(seed), count(1)

    def length() -> Any:
        value = rng.choice([0, 0, 0, 0.3, 0.5, 0.8])
        return sympy.Symbol(f"l{next(numbers)}") if value and seed % 2 else value

    rows = [
        (rk.Prismatic if rng.random() < 0.25 else rk.Revolute)(
            rng.choice(TWISTS), length(), length()
        )
        for _ in range(rng.choice([2, 3, 4, 4]))
    ]
    return rk.Arm.from_dh(rows, convention="standard", name=f"random {seed}")


def calls(arms: int) -> Iterator[tuple[str, str, Callable[[], Any]]]:
    stock = [rk.planar(1, 0.8), rk.planar(1, 1, 1), rk.scara(), rk.stanford()]
    for arm in [*stock, rk.puma560(), rk.ur5()]:
        q = [*arm.symbols[:-2], 0, arm.symbols[-1]]
        yield "stock arms: singular_set", arm.name, partial(singular_set, arm)
        yield "stock arms: singularity", arm.name, partial(rk.singularity, arm, q)
    for seed in range(arms):
        arm, rows = random_arm(seed), ROWS[seed % 3]
        q = [arm.symbols[0], 0, *arm.symbols[2:]]
        yield "random arms: singular_set", arm.name, partial(singular_set, arm, rows=rows)
        yield "random arms: singularity", arm.name, partial(rk.singularity, arm, q, rows=rows)


def main() -> int:
    singular_set(rk.planar(1, 1))  # Imports are not timed.
    groups: dict[str, list[tuple[float, str]]] = {}
    for group, name, call in calls(int(sys.argv[1]) if sys.argv[1:] else 100):
        groups.setdefault(group, []).append((seconds(call), name))
    misses = 0
    for group, times in groups.items():
        slowest, name = max(times)
        over = sum(t > TARGET for t, _ in times)
        misses += over
        print(
            f"{group:26} median {statistics.median(t for t, _ in times):.2f} s, "
            f"slowest {slowest:.2f} s ({name}); {over} of {len(times)} over {TARGET:g} s"
        )
    arm = rk.puma560()
    J = sympy.Matrix(rk.jacobian(arm, arm.symbols))[:3, :3]
    peer = seconds(lambda: sympy.simplify(J.det(method="berkowitz")))
    ours = seconds(partial(singular_set, arm, rows="vx vy vz"))
    print(f"the Puma's wrist centre: SymPy's simplify(det J) takes {peer / ours:.1f} times as long")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
