"""The time to a problem on each topic, and to a class's papers.

    python benchmarks/practice.py [seeds a level] [papers]

A problem counts until its statement and drawing are ready to show; the targets are 1 s as a rule
and 2 s always. Papers count the whole command, on three topics; the target is 200 in 120 s.
The peer is SymPy's simplify(det J) on a planar arm of two links, which gauges the machine.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import sympy

import robokit as rk
from robokit.tutor.practice.catalogue import LEVELS, TOPICS

EXAM = "dh,square_jacobian,statics"


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def show(topic: str, seed: int, level: int) -> str:
    return rk.practice(topic, seed, level)._repr_markdown_()


def papers(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(f"Student {i},s{i:04}\n" for i in range(count))
        Path(folder, "class.csv").write_text(f"name,id\n{rows}")
        command = [sys.executable, "-m", "robokit", "papers", "--topics", EXAM, "--level", "2"]
        command += ["--roster", f"{folder}/class.csv", "--seed", "1", "--out", f"{folder}/out"]
        return seconds(partial(subprocess.run, command, check=True))


def main(seeds: int = 10, count: int = 200) -> None:
    arm = rk.planar(*sympy.symbols("l1 l2"))
    J = sympy.Matrix(rk.jacobian(arm, arm.symbols, rows="vx vy"))
    peer = seconds(lambda: sympy.simplify(J.det()))
    print(f"The peer: {peer:.2f} s\n{'topic':16} median  slowest  median/peer")
    for topic in TOPICS:
        times = [seconds(partial(show, topic, x, level)) for level in LEVELS for x in range(seeds)]
        middle = statistics.median(times)
        print(f"{topic:16} {middle:4.2f} s   {max(times):4.2f} s  {middle / peer:11.1f}")
    total = papers(count)
    print(f"{count} papers on {EXAM}: {total:.0f} s, {total / peer:.0f} times the peer")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
