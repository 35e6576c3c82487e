"""Singular sets and exact subspaces, against the SVD and against printed exam answers."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from library_support import (
    ALL_ROWS,
    URDF_FOLDER,
    at,
    close,
    general_arm,
    needs_urdf_files,
    random_rotation,
    scaled,
)
from sympy import cos, pi, sin

import robokit as rk
from robokit import Prismatic as P
from robokit import Revolute as R

RIGHT, POSITION = np.pi / 2, "vx vy vz"
l1, l2, l3, l4, d3, q1, q2, q3, q4, q5, q6 = sympy.symbols("l1:5 d3 q1:7")


def standard(*rows, **options):
    return rk.Arm.from_dh(rows, convention="standard", **options)


def branches(arm, rows=None):
    return {frozenset(branch) for branch in rk.singular_set(arm, rows=rows).branches}


def sets(*lists):
    return set(map(frozenset, lists))


def newton(residual_near, q):
    """From each start, Gauss-Newton steps with finite differences."""
    for _ in range(60):
        f, steps = residual_near(q), 1e-6 * np.eye(q.shape[1])
        slopes = np.stack([(f(q + h) - f(q - h)) / 2e-6 for h in steps], axis=-1)
        step = (np.linalg.pinv(slopes, rcond=1e-7) @ f(q)[..., None])[..., 0]
        q = q - step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
    return q[np.abs(q).max(axis=1) < 30]


def check_both_ways(arm, rows=None, lengths=None, starts=40):
    """Points of each branch are singular, and singular points lie on a branch."""
    found = rk.singular_set(arm, rows=rows)
    numeric, r = arm.subs(lengths or {}), found.full_rank
    starts = np.random.default_rng(0).uniform(-3, 3, (starts, arm.n))

    def J(q):
        return rk.jacobian(numeric, q, rows=found.rows)

    def sigma(q):
        return np.linalg.svd(J(q), compute_uv=False)[:, r - 1]

    def small_block(q):
        U, _, Vt = np.linalg.svd(J(q))
        return lambda x: (U.swapaxes(1, 2) @ J(x) @ Vt.swapaxes(1, 2))[:, r - 1 :, r - 1 :].reshape(
            len(x), -1
        )

    def values_of(branch):
        f = sympy.lambdify(arm.symbols, [x.subs(lengths or {}) for x in branch], "numpy")
        return lambda q: np.stack(np.broadcast_arrays(*f(*q.T), q[:, 0])[:-1], axis=-1)

    assert r == np.linalg.matrix_rank(J(starts), tol=1e-9).max()
    if not r:
        return found
    equations = [values_of(branch) for branch in found.branches]
    singular = newton(small_block, starts)
    singular = singular[sigma(singular) < 1e-11]
    misses = [np.abs(f(singular)).max(axis=1) for f in equations]
    assert np.all(np.min([np.ones(len(singular)), *misses], axis=0) < 1e-3)
    for f in equations:
        on = newton(lambda _, f=f: f, starts)
        on = on[np.abs(f(on)).max(axis=1) < 1e-11]
        assert np.all(sigma(on) < 1e-4)
        if not lengths:  # Some branches need other lengths than these.
            others = [np.abs(g(on)).max(axis=1) < 1e-6 for g in equations if g is not f]
            assert not np.any([np.zeros(len(on)), *others], axis=0).all(), "empty or contained"
    return found


def random_arm(seed, most=4):
    """Mostly right angles and zeros, as in an exam; at times odd twists, symbols or a base."""
    rng = np.random.default_rng(seed)
    twists = [
        0,
        0,
        RIGHT,
        RIGHT,
        -RIGHT,
        np.pi,
        *[[], [], [np.pi / 4, np.pi / 6], [0.7, -1.1]][seed % 4],
    ]
    lengths = {}

    def length():
        value = rng.choice([0, 0, 0, 0.3, 0.5, 0.5, 0.8, 1])
        if value and seed % 3 == 0:
            lengths[symbol := sympy.Symbol(f"l{len(lengths) + 1}")] = rng.uniform(0.3, 1)
            return symbol
        return value

    rows = [
        rng.choice([R, R, R, P])(
            rng.choice(twists),
            length(),
            length(),
            rng.choice([0, 0, 0, RIGHT, [0.4, -2 * np.pi / 3][seed // 100 % 2]]),
        )
        for _ in range(rng.integers(2, most + 1))
    ]
    tool = rk.transform(translation=[length(), length(), length()])
    base = (
        rk.transform(rotation=random_rotation(rng), translation=[1, 2, 3])
        if seed % 5 == 0
        else None
    )
    arm = rk.Arm.from_dh(
        rows, convention=rng.choice(["modified", "standard"]), tool=tool, base=base
    )
    return (
        arm,
        rng.choice([None, POSITION, POSITION, ALL_ROWS, "vx vy", "wx wy wz", "vx vz wy"]),
        lengths,
    )


@pytest.mark.parametrize(
    "seed", [*range(1, 13), *(pytest.param(x, marks=pytest.mark.full) for x in range(13, 400))]
)
def test_random_arms_agree_with_the_svd(seed):
    check_both_ways(*random_arm(seed))


def two_pairs(a1, a3, a4, d1=0.6, d2=0.2):
    return standard(R(0, a1, d1), R(RIGHT, 0, d2), R(0, a3), R(0, a4))


def rrpr(a4):
    return standard(R(RIGHT), R(RIGHT), P(-RIGHT), R(0, a4))


# The next three are from Alessandro De Luca's Robotics 1 papers (Sapienza), of 2012-01-11,
# 2023-06-12 and 2023-02-13: github.com/universitymarr/Robotics1.


@pytest.mark.parametrize("lengths", [(1, 0.5, 0.25), (1, 1, 1), (l1, l2, l3)])
def test_a_wide_jacobian_of_a_planar_3r(lengths):
    assert rk.singular_set(rk.planar(*lengths), rows="vx vy").branches == [[sin(q2), sin(q3)]]


@pytest.mark.parametrize("lengths", [(0.5, 0.4, 0.3), (1, 1, 1, 1, 1), (l1, l3, l4)])
def test_a_tall_jacobian_with_two_pairs_of_parallel_axes(lengths):
    assert rk.singular_set(two_pairs(*lengths)).branches == [[cos(q2), cos(q3)]]


def test_the_subspaces_of_an_rrpr_with_its_slide_at_zero():
    found, r = rk.singularity(rrpr(0.5), [pi / 6, pi / 3, 0, -pi / 6]), sympy.sqrt(3)
    assert (found.rank, found.is_singular) == (3, True)
    assert found.null_space.tolist() == [[0, 1, 0, -1]]
    reached = [[-r, 3, 0, 0, 0, 8], [-r, -1, 2 * r, 4, -4 * r, 0], [3, r, -2, 0, 0, 0]]
    lost = [[-r, -1, -2 * r, 2, 0, 0], [3, r, 6, 0, 2, 0], [2 * r, -6, 0, 0, 0, 3]]
    for ours, theirs in [(found.range_space, reached), (found.lost_directions, lost)]:
        assert ours.rank() == ours.col_join(sympy.Matrix(theirs)).rank() == 3
        assert not ours.atoms(sympy.Float)


def elbow(a1, a2, a3):
    return standard(R(RIGHT, a1), R(0, a2), R(0, a3))


SHOULDER = l1 + l2 * cos(q2) + l3 * cos(q2 + q3)
WRITTEN = {
    "elbow": (elbow(l1, l2, l3), None, [[sin(q3)], [SHOULDER]]),
    "never over its base": (elbow(2, 0.5, 0.5), None, [[sin(q3)]]),
    "over its base only when straight": (elbow(1, 0.5, 0.5), None, [[sin(q3)]]),
    "equal links": (elbow(0, 1, 1), None, [[sin(q3)], [cos(q2) + cos(q2 + q3)]]),
    "repeated factor": (rk.stanford(), None, [[sin(q2)], [d3], [sin(q5)]]),
    "never full rank": (rk.planar(l1, l2, l3, l4), ALL_ROWS, [[sin(q2), sin(q3)]]),
    "never singular": (rk.planar(l1, l2), ALL_ROWS, []),
    "never moves": (rk.planar(l1, l2), "vz", []),
    "one row": (rk.planar(l1), "vx", [[sin(q1)]]),
    "exact twists": (standard(R(pi / 4), R(pi / 4), R(0, sympy.sqrt(2))), ALL_ROWS, [[sin(q2)]]),
    "a shared factor": (
        standard(R(RIGHT), R(0, l2), R(0, l3), R(0, l4)),
        POSITION,
        [[SHOULDER - l1 + l4 * cos(q2 + q3 + q4)], [sin(q3), sin(q4)]],
    ),
    "seven joints": (
        standard(R(RIGHT), R(-RIGHT), R(RIGHT, 0, l1), R(-RIGHT), R(RIGHT, 0, l2), R(-RIGHT), R()),
        None,
        [[sin(q4)], [sin(q2), cos(q3)], [sin(q2), sin(q6)], [cos(q5), sin(q6)]],
    ),
}


@pytest.mark.parametrize("name", WRITTEN)
def test_branches_are_as_a_person_writes_them(name):
    arm, rows, expected = WRITTEN[name]
    assert branches(arm, rows) == sets(*expected)


HARD = {
    "general": (general_arm("RRR"), None),
    "general and wide": (general_arm("RRPR"), POSITION),
    "general and tall": (general_arm("RRRR"), None),
    "Bennett's linkage": (standard(*[R(np.pi / 6, 1), R(RIGHT, 2)] * 2), None),
    "twists that add up": (standard(R(pi / 6), R(pi / 3), R(RIGHT), R(0, 1)), "wx wy wz"),
    "UR5": (rk.ur5(), None),
    "SCARA": (rk.scara(), None),
}


@pytest.mark.parametrize("name", HARD)
def test_other_arms_agree_with_the_svd(name):
    check_both_ways(*HARD[name], starts=20)


@pytest.mark.full
def test_the_panda_agrees_with_the_svd():
    check_both_ways(rk.panda())


def test_screws_a_tilted_base_and_units_change_nothing():
    puma, zero = rk.puma560(), np.zeros(6)
    base = rk.transform(rotation=random_rotation(np.random.default_rng(1)), translation=[1, 2, 3])
    tilted = standard(*puma.dh, base=base)
    screws = [[*np.cross(o, h), *h] for h, o in zip(*tilted.axes(zero), strict=True)]
    expected = branches(puma)
    assert sets([sin(q5)], [0.4318 * cos(q3) + 0.0203 * sin(q3)]) < expected
    assert branches(tilted) == branches(rk.Arm.from_screws(tilted.pose(zero), screws)) == expected
    assert frozenset([431.8 * cos(q3) + 20.3 * sin(q3)]) in branches(scaled(puma, 1000)[0])


@needs_urdf_files
def test_an_arm_from_urdf():
    found = check_both_ways(rk.load_arm(URDF_FOLDER / "ur5_robot.urdf", tip="tool0"), starts=20)
    assert found.branches[1:] == [[sin(q3)], [sin(q5)]]


def test_a_singular_set_is_typeset():
    found = rk.singular_set(rrpr(l4), rows=POSITION)
    assert repr(found).splitlines()[1:] == ["   d₃ s₂ + l₄ c₂₄ = 0", "or d₃ = 0 and s₄ = 0"]
    assert r"d_{3} = 0 \text{ and } s_{4} = 0" in found._repr_latex_()
    assert repr(rk.singular_set(rk.planar(1))).startswith("never singular: rank 1")


EXACT = {
    "stretched": (rk.planar(l1, l2), [q1, 0], 1),
    "regular": (rk.planar(l1, l2), [q1, q2], 2),
    "nearly stretched": (rk.planar(1, 1), [0, sympy.Rational(1, 10**14)], 2),
    "floats on an arm with symbols": (rk.planar(l1, l2), [0.3, np.pi], 1),
    "slide at zero": (rrpr(l4), [q1, q2, 0, q4], 3),
    "tall": (two_pairs(l1, l3, l4), [q1, pi / 2, -pi / 2, q4], 3),
    "related angles": (elbow(0, 1, 1), [q1, q2, pi - 2 * q2], 2),
    "arctangent": (elbow(0, l2, l3), [q1, sympy.atan(l2 / l3), pi / 2], 2),
    "arccosine": (elbow(0, 1, 3), [q1, 0, sympy.acos(sympy.Rational(-1, 3))], 2),
    "two at once": (elbow(0, l2, l3), [q1, pi / 2, 0], 1),
    "odd twists": (standard(R(0.7), R(-0.7, 0, 0), R(0.3, 1), R(0, 1)), [q1, 0, q3, q4], 3),
    "wrist": (rk.stanford(), [q1, q2, d3, q4, 0, q6], 5),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_subspaces_are_those_of_the_numeric_jacobian(name):
    arm, q, rank = EXACT[name]
    found = rk.singularity(arm, q)
    assert found.rank == rank
    values = {l1: 0.9, l2: 0.7, l3: 0.4, l4: 0.3, d3: 0.6, q1: 1, q2: -2, q3: 0.5, q4: 2.5, q6: 3}
    J = np.array(rk.jacobian(arm, sympy.Matrix(q), rows=found.rows).subs(values), dtype=float)
    spaces = found.null_space, found.lost_directions, found.range_space
    null, lost, reached = (np.array(x.subs(values), dtype=float).reshape(x.shape) for x in spaces)
    assert [np.linalg.matrix_rank(x) if len(x) else 0 for x in (null, lost, reached)] == [
        arm.n - rank,
        len(J) - rank,
        rank,
    ]
    for zero in (J @ null.T, lost @ J, lost @ reached.T):
        close(zero, np.zeros_like(zero))
    for space in spaces:  # Nothing divides, so no value of a symbol makes an entry blow up.
        assert not any(x.exp.is_negative for x in space.atoms(sympy.Pow))


def test_exact_subspaces_are_short_and_stay_bases_at_right_angles():
    found = rk.singularity(rk.planar(l1, l2), [q1, 0])
    assert found.lost_directions.tolist() == [[cos(q1), sin(q1)]]
    assert found.range_space.tolist() == [[sin(q1), -cos(q1)]]
    lost = rk.singularity(rrpr(l4), [q1, q2, 0, q4]).lost_directions
    for q in np.ndindex(2, 2, 2):
        assert np.linalg.matrix_rank(at(lost, [l4, q1, q2, q4], [1, *np.array(q) * RIGHT])) == 3


def test_the_range_in_numbers_is_all_that_is_not_lost():
    arm, units = scaled(rk.stanford(), 1000)
    q = np.array([[0.3, 1, 0.5, 0.2, 0, 1], [0.3, 1, 0.5, 0.2, 0.4, 1]]) * units
    batch, one = rk.singularity(arm, q), rk.singularity(arm, q[0])
    assert [len(x) for x in batch.range_space] == [5, 6]
    close(batch.range_space[0], one.range_space)
    basis, J = np.vstack([one.range_space, one.lost_directions]), rk.jacobian(arm, q[0])
    close(basis @ basis.T, np.eye(6))
    close(one.range_space.T @ one.range_space @ J, J)


@pytest.mark.parametrize(
    "call",
    [
        lambda: rk.singular_set(general_arm("R" * 40)),
        lambda: rk.singularity(arm := general_arm("R" * 12), arm.symbols),
        lambda: rk.determinant(
            standard(*(replace(x, alpha=sympy.Dummy(), a=sympy.Dummy()) for x in rk.ur5().dh))
        ),
    ],
)
def test_what_cannot_be_finished_says_so(call, monkeypatch):
    monkeypatch.setattr("robokit.engine.symbolic.deadline.SECONDS", 0.05)
    with pytest.raises(ValueError, match=r"too long .* not finished in 0\.05 s.*numeric q"):
        call()
