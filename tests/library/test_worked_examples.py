"""Each function here works one example of data/worked_examples.json with the library."""

from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from library_support import ALL_ROWS, at, close, reference, same_solutions
from sympy import Matrix, symbols

import robokit as rk

EXAMPLES = {example["id"]: example for example in reference("worked_examples.json")["examples"]}
SOLVERS = {}


def solves(*names):
    return lambda solver: SOLVERS.update(dict.fromkeys(names, solver)) or solver


def read(value):
    if isinstance(value, list):
        return [read(entry) for entry in value]
    if isinstance(value, str):
        return sympy.sympify(value)
    return value


def floats(value):
    return np.array(value, dtype=float)


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_example(name):
    example = EXAMPLES[name]
    found = SOLVERS[name](SimpleNamespace(**{k: read(v) for k, v in example["inputs"].items()}))
    assert found.keys() == example["expected"].keys()
    for key, expected in example["expected"].items():
        if key == "solutions":
            same_solutions(found[key], read(expected))
            continue
        ours, theirs = (Matrix(np.atleast_1d(np.array(x))) for x in (found[key], read(expected)))
        unknowns = sorted(ours.free_symbols | theirs.free_symbols, key=str)
        for values in np.random.default_rng(0).uniform(0.2, 2.9, (2, len(unknowns))):
            close(at(ours, unknowns, values), at(theirs, unknowns, values))


def link(frames, i):
    """The matrix from frame i to the next."""
    R_back, after = frames[i][:3, :3].T, frames[i + 1]
    shift = R_back * (after[:3, 3] - frames[i][:3, 3])
    return rk.transform(rotation=R_back * after[:3, :3], translation=shift)


def wrist_jacobian(x):
    return rk.jacobian(rk.planar(*x.l[:2], 0), x.q)


@solves("dh_link")
def dh_link(x):
    row = rk.Revolute(alpha=x.alpha, a=x.a, d=x.d, theta=x.theta)
    return {c: rk.Arm.from_dh([row], convention=c).pose([0]) for c in ("modified", "standard")}


@solves("fk_3r")
def fk_3r(x):
    arm = rk.planar(*x.l)
    return {"T_12": link(arm.frames(x.q), 1), "T_03": arm.frames(x.q)[3], "T_0e": arm.pose(x.q)}


@solves("jacobian_2r")
def jacobian_2r(x):
    arm = rk.planar(*x.l)
    return {"p": arm.pose(x.q)[:2, 3], "J": rk.jacobian(arm, x.q, rows="vx vy")}


@solves("finite_difference_2r")
def finite_difference_2r(x):
    arm = rk.planar(*x.l)

    def moved(h):
        return Matrix.hstack(
            *(arm.pose(Matrix(x.q) + h * Matrix(e))[:2, 3] for e in [(1, 0), (0, 1)])
        )

    return {
        "exact": rk.jacobian(arm, floats(x.q), rows="vx vy", method="finite_difference"),
        "forward": (moved(x.h) - moved(0)) / x.h,
        "central": (moved(x.h) - moved(-x.h)) / (2 * x.h),
    }


@solves("skew")
def skew(x):
    return {"skew_a": rk.skew(x.a), "a_cross_b": rk.skew(x.a) @ x.b}


@solves("point_in_spinning_frame", "point_in_moving_frame")
def moving_point(x):
    motion = dict(omega=x.omega, R_a_b=x.R_AB, v_origin=x.v_B, p_b_dot=x.pdot_B)
    return {"v": rk.point_velocity(x.p_B, **motion)}


@solves("omega_from_rotation")
def omega_from_rotation(x):
    return {"omega": rk.angular_velocity(x.R, Matrix(x.R).diff("t"))}


@solves("propagation_2r")
def propagation_2r(x):
    arm = rk.planar(*x.l)
    own, base = (rk.propagate_velocity(arm, x.q, x.qd, frame=f) for f in ("own", "base"))
    J = rk.jacobian(arm, x.q, frame="tool", rows="vx vy", method="propagation")
    return {"v": own.v, "omega": own.omega, "v_tip_base": base.v[-1, :], "J_tool": J}


@solves("propagation_3r")
def propagation_3r(x):
    table = rk.propagate_velocity(rk.planar(*x.l), x.q, x.qd, frame="base")
    v, omega = table.v, table.omega
    return {"v_O2": v[1, :], "v_O3": v[2, :], "omega_3": omega[2, :], "J_wrist": wrist_jacobian(x)}


@solves("explicit_rp")
def explicit_rp(x):
    arm = rk.Arm.from_dh([rk.Revolute(), rk.Prismatic(alpha=x.rows[1][0])])
    table = rk.propagate_velocity(arm, x.q, x.qd)
    return {"J0": rk.jacobian(arm, x.q), "v_2": table.v[1, :], "omega_2": table.omega[1, :]}


@solves("stanford_links")
def stanford_links(x):
    frames = rk.stanford(x.d2).frames(x.q)
    return {f"T_{i}{i + 1}": link(frames, i) for i in range(6)}


@solves("stanford_frames")
def stanford_frames(x):
    arm = rk.stanford(x.d2)
    frames, Z = arm.frames(x.q), arm.axes(x.q).directions
    return {f"T_0{i}": frames[i] for i in (2, 3, 4)} | {"Z5": Z[4, :], "Z6": Z[5, :]}


@solves("stanford_x")
def stanford_x(x):
    T = rk.stanford(x.d2).pose(x.q)
    return {"x": [*rk.coordinates("cartesian", T), *rk.coordinates("direction_cosines", T)]}


@solves("stanford_jacobian")
def stanford_jacobian(x):
    arm = rk.stanford(x.d2)
    return {"J0": rk.jacobian(arm, x.q), "det": rk.determinant(arm)}


def stanford_report(q):
    """The report at the q1 = 0.7 and other values that stand in for the symbols."""
    numbers = [0.7 + 0.1 * i if isinstance(entry, sympy.Symbol) else 0 for i, entry in enumerate(q)]
    return rk.singularity(rk.stanford(), numbers)


@solves("stanford_wrist_singular")
def stanford_wrist_singular(x):
    report = stanford_report(x.q)
    column = rk.jacobian(rk.stanford(x.d2), x.q)[:, 5]
    return {"rank": report.rank, "column_6": column, "null_motion": report.null_space * 2**0.5}


@solves("stanford_boom_singular", "stanford_retracted_singular")
def stanford_loses_z2(x):
    report, arm = stanford_report(x.q), rk.stanford(x.d2)
    lost = Matrix([*arm.axes(x.q).directions[1, :], 0, 0, 0])
    assert (lost.T * rk.jacobian(arm, x.q)).applyfunc(sympy.trigsimp).is_zero_matrix
    close(abs(report.lost_directions @ at(lost, ["q1"], [0.7])), [1])
    return {"rank": report.rank, "lost": lost}


@solves("wrist_to_tool_3r")
def wrist_to_tool_3r(x):
    frames = rk.planar(*x.l).frames(x.q)
    p, J = (frames[4] - frames[3])[:3, 3], wrist_jacobian(x)
    return {"skew_p": rk.skew(p), "J_wrist": J, "J_tip": rk.shift_jacobian(J, p)}


def position_rates(name, unknowns, x):
    rates = rk.rate_matrix(name, rk.coordinates(name, x.p)) @ x.v
    return {"E": rk.rate_matrix(name, symbols(unknowns)), "rates": rates}


SOLVERS["cylindrical"] = lambda x: position_rates("cylindrical", "rho th z", x)
SOLVERS["spherical"] = lambda x: position_rates("spherical", "rho th ph", x)


@solves("euler_zyz", "euler_zxz", "fixed_xyz")
def three_angles(x):
    name = str(x.axes).replace("zyx", "yaw_pitch_roll")
    R = rk.from_coordinates(name, x.angles)
    B = Matrix.hstack(*(rk.angular_velocity(R, R.diff(angle)) for angle in x.angles))
    found = {"B": B, "E": rk.rate_matrix(name, x.angles), "det_B": B.det()}
    return found if name == "zxz" else found | {"R": R}


@solves("orientation_rates")
def orientation_rates(x):
    def rates(name):
        return rk.rate_matrix(name, rk.coordinates(name, x.R)) @ x.omega

    return {
        "cosine_rates": rates("direction_cosines"),
        "quaternion": rk.coordinates("quaternion", x.R),
        "quaternion_rates": rates("quaternion"),
        "rotvec": rk.coordinates("rotation_vector", x.R),
        "rotvec_rates": rates("rotation_vector"),
    }


def inverse(J):
    return Matrix.hstack(rk.joint_rates(J, [1, 0]), rk.joint_rates(J, [0, 1]))


@solves("inverse_2r")
def inverse_2r(x):
    arm = rk.planar(*x.l)
    J = rk.jacobian(arm, x.q, rows="vx vy")
    return {"det": rk.determinant(arm), "J_inv": inverse(J), "qd": rk.joint_rates(J, x.v)}


@solves("frame1_2r")
def frame1_2r(x):
    J, stretched = (
        rk.jacobian(rk.planar(*x.l), q, frame=1, rows="vx vy") for q in (x.q, [x.q[0], 0])
    )
    small = inverse(J).applyfunc(lambda entry: sympy.cancel(entry).as_leading_term(x.q[1]))
    return {"J1": J, "J1_stretched": stretched, "J1_inv_small": small}


@solves("reduced_matrices")
def reduced_matrices(x):
    arm = rk.planar(*x.l)
    return {
        "J0_2r": rk.jacobian(rk.planar(*x.l[:2]), x.q[:2], rows=ALL_ROWS),
        "J_3r": rk.jacobian(arm, x.q, rows=arm.task),
        "det_3r": rk.determinant(arm),
    }


@solves("manipulability_2r")
def manipulability_2r(x):
    arm = rk.planar(*x.l)
    return {
        "w": rk.manipulability(arm, x.q),
        "singular_values": rk.velocity_ellipsoid(arm, x.q).radii,
        "condition": rk.condition_number(arm, x.q),
    }


@solves("workspace_3r")
def workspace_3r(x):
    return rk.workspace(rk.planar(*x.l))._asdict()


@solves("ik_2r")
def ik_2r(x):
    arm = rk.planar(*x.l)
    counts = [len(rk.ik_closed_form(arm, point)) for point in x.other_points]
    return {"solutions": rk.ik_closed_form(arm, x.p), "other_counts": counts}


SOLVERS["ik_3r"] = lambda x: {"solutions": rk.ik_closed_form(rk.planar(*x.l), x.pose)}
SOLVERS["ik_stanford"] = lambda x: {"solutions": rk.ik_closed_form(rk.stanford(x.d2), x.T_06)}


@solves("resolved_rate_step")
def resolved_rate_step(x):
    def step(**options):
        return np.diff(rk.ik_iterate(rk.planar(*x.l), x.target, x.q, steps=1, **options).q, axis=0)

    gains = dict(gain=x.alpha, feed_forward=x.beta, target_velocity=x.v_m)
    return {"dq_plain": step(), "dq_with_gains": step(**gains)}


@solves("damped_step")
def damped_step(x):
    J = rk.jacobian(rk.planar(*x.l), x.q, rows="vx vy")
    return {"dq": rk.joint_rates(J, x.dx, damping=x.damping)}


@solves("null_space_3r")
def null_space_3r(x):
    J = rk.jacobian(rk.planar(*x.l), floats(x.q), rows="vx vy")
    projector = rk.joint_rates(J, [0, 0], null_motion=np.eye(3))
    return {"qd": rk.joint_rates(J, x.v), "projector": projector}


@solves("lever")
def lever(x):
    arm = rk.Arm.from_dh([rk.Revolute()], tool=rk.transform(translation=[*x.p, 0]))
    return {"J": rk.jacobian(arm, [0], rows="vx vy"), "tau": rk.joint_torques(arm, [0], [*x.f, 0])}


@solves("statics_2r")
def statics_2r(x):
    table = rk.propagate_force(rk.planar(*x.l), x.q, [*x.f, 0])
    return {"tau": table.torques, "n": table.moment}


@solves("statics_2r_singular")
def statics_2r_singular(x):
    return {"tau": rk.joint_torques(rk.planar(*x.l), x.q, [*x.f, 0])}


@solves("cubic")
def cubic(x):
    q0, v0, qf, vf, T = x.general
    move = rk.cubic(x.move["q0"], x.move["qf"], x.move["T"], v0=x.move["v0"], vf=x.move["vf"])
    return {
        "coefficients": rk.cubic(q0, qf, T, v0=v0, vf=vf).coefficients,
        "move_coefficients": move.coefficients,
        "move_at_t": [move.position(x.t), move.velocity(x.t), move.acceleration(x.t)],
    }
