"""Arms, reference data and comparisons that the library's tests share."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import settings
from hypothesis import strategies as st

import robokit as rk

DATA = Path(__file__).parent / "data"
URDF_FOLDER = Path(__file__).resolve().parents[3] / "shared" / "urdf"
ALL_ROWS = "vx vy vz wx wy wz"

needs_urdf_files = pytest.mark.skipif(
    not URDF_FOLDER.is_dir(),
    reason="The real URDF files are not redistributed; they are looked for in ../shared/urdf.",
)
laws = settings(derandomize=True, database=None, deadline=None, max_examples=25)


def reference(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def close(actual, expected, atol=1e-9):
    actual, expected = np.asarray(actual, dtype=float), np.asarray(expected, dtype=float)
    assert actual.shape == expected.shape
    np.testing.assert_allclose(actual, expected, rtol=0, atol=atol)


def wrapped(angles):
    return (np.asarray(angles) + np.pi) % (2 * np.pi) - np.pi


def same_solutions(found, expected):
    """The same sets of joint vectors, in any order and up to whole turns."""
    assert len(found) == len(expected)
    for q in np.array(expected, dtype=float):
        assert np.abs(wrapped(found - q)).max(axis=1).min() < 1e-7


def at(expression, symbols, values):
    """A formula's value, as an array without the extra axis of SymPy's columns."""
    numbers = sympy.lambdify(list(symbols), expression, "numpy", cse=True)(*values)
    return np.array(numbers, dtype=float).squeeze()


def random_rotation(rng):
    Q, _ = np.linalg.qr(rng.normal(size=(3, 3)))
    return Q * np.linalg.det(Q)


def general_arm(kinds, convention="modified", seed=0):
    """Odd twists, offsets everywhere and a tilted tool, so that no slip can hide."""
    rng = np.random.default_rng(seed)
    rows = [
        {"R": rk.Revolute, "P": rk.Prismatic}[kind](
            *rng.choice([-1, 1], 4) * rng.uniform([0.3, 0.1, 0.1, 0.1], [2.8, 0.6, 0.6, 3]).round(2)
        )
        for kind in kinds
    ]
    tool = rk.transform(rotation=random_rotation(rng), translation=rng.uniform(0.1, 0.3, 3))
    return rk.Arm.from_dh(rows, convention=convention, tool=tool)


@st.composite
def arms_and_q(draw, kinds=None):
    """A general arm, a q for it, and a generator for whatever else a law needs."""
    seed = draw(st.integers(0, 10**6))
    kinds = draw(st.sampled_from(kinds) if kinds else st.text("RP", min_size=1, max_size=7))
    arm = general_arm(kinds, draw(st.sampled_from(["modified", "standard"])), seed)
    rng = np.random.default_rng(seed + 1)
    return arm, rng.uniform(-3, 3, arm.n) * np.where(arm.prismatic, 0.3, 1), rng


def scaled(arm, factor):
    """The same arm in another unit of length, and the factors that convert its q."""
    rows = [
        replace(
            row,
            a=row.a * factor,
            d=row.d * factor,
            limits=row.limits and tuple(np.array(row.limits) * (factor if row.prismatic else 1)),
        )
        for row in arm.dh
    ]
    tool = arm.tool.copy()
    tool[:3, 3] *= factor
    copy = rk.Arm.from_dh(rows, convention=arm.convention, tool=tool)
    return copy, np.where(arm.prismatic, factor, 1)


def within_limits(arm, count, seed=0):
    low, high = np.clip(arm.limits, -7, 7).T
    return np.random.default_rng(seed).uniform(low, high, (count, arm.n))
