"""For each topic, a check of its solution `S` by another route. `F` holds what was drawn."""

import numpy as np
import sympy as sp
from plain_numerics import (
    apart,
    at,
    every_solution,
    jacobian,
    link,
    pose,
    rank,
    roots,
    rows_of,
    slope,
    spin,
    starts,
    task,
    turn,
    twist,
    wrapped,
)

ANY = np.array([0.4, -1.1, 0.8, 2.0, -0.6])


def close(a, b, tol=1e-4):
    np.testing.assert_allclose(np.squeeze(a), np.squeeze(b), atol=tol, rtol=tol)


def same_solutions(arm, mine, found):
    assert len(mine) == len(found)
    assert all(apart(arm, found, q).min() < 1e-4 for q in mine)


def is_null_space(basis, A):
    close(A @ basis.T, 0)
    assert rank(basis) == len(basis) == A.shape[1] - rank(A) > 0


def check_jacobian(arm, S):
    close(at(S["J"], arm.symbols, ANY[: arm.n]), jacobian(arm, ANY[: arm.n]))


def check_singular_set(arm, S):
    """Points on each branch are singular, and singular points that a search finds are on one."""
    assert S["branches"]
    branches = [sp.lambdify(arm.symbols, branch) for branch in S["branches"]]

    def on(branch, q):
        return np.stack(np.broadcast_arrays(*branch(*np.moveaxis(q, -1, 0))), axis=-1)

    def least(q):
        return np.linalg.svd(jacobian(arm, q), compute_uv=False)[..., -1:]

    for branch in branches:
        found = roots(lambda q, branch=branch: on(branch, q), starts(arm, 6), steps=20)
        assert len(found) and least(found).max() < 1e-4
    grid = np.round(starts(arm, 300) / np.where(arm.prismatic, 4, np.pi / 2))
    grid *= np.where(arm.prismatic, 1, np.pi / 2)
    is_listed = np.any([np.abs(on(x, grid)).max(axis=-1) < 1e-9 for x in branches], axis=0)
    assert np.array_equal(is_listed, least(grid)[:, 0] < 1e-6)


def dh(arm, S, F):
    q = ANY[: arm.n]
    T = np.linalg.multi_dot([link(*x, arm.convention) for x in at(S["table"], arm.symbols, q)])
    close(arm.base @ T @ arm.tool, pose(arm, q))
    close(arm.base @ [*at(S["p"], arm.symbols, q), 1], pose(arm, q)[:, 3])
    close(np.column_stack([S["R_we"], S["p_w"]]), pose(arm, F["q"])[:3])


def rotation(k, angle):
    """By the series of the exponential."""
    K, term, total = angle * np.cross(np.eye(3), k), np.eye(3), np.eye(3)
    for i in range(1, 30):
        total = total + (term := term @ K / i)
    return total


def axis_angle(arm, S, F):
    close(F["start"] @ S["R_AB"], F["R"])
    for part, R in (("turns", S["R_AB"]), ("half_turns", F["half_turn"])):
        close(S[part][0, :3], -S[part][1, :3])
        for *k, angle in S[part]:
            close(rotation(k, angle), R)
            close(np.linalg.norm(k), 1)
    close(rotation(S["omega"], F["duration"]) @ F["start"], F["R"])
    assert np.linalg.norm(S["omega"]) * F["duration"] < np.pi


def turned(phi, axes, kind="moving"):
    R = np.eye(3)
    for axis, angle in zip(axes, phi, strict=True):
        R = turn(axis, angle)[:3, :3] @ R if kind == "fixed" else R @ turn(axis, angle)[:3, :3]
    return R


def angle_matrix(phi, *sequence):
    columns = [slope(lambda t, e=e: turned(phi + t * e, *sequence)) for e in np.eye(3)]
    return spin(np.array(columns), turned(phi, *sequence)).T


def euler(arm, S, F):
    sequence, symbols = F["sequence"].split("_")[::-1], sp.symbols("alpha beta gamma")
    close(at(S["R"], symbols, ANY[:3]), turned(ANY[:3], *sequence))
    close([turned(phi, *sequence) for phi in S["angles"]], [F["R"]] * 2)
    assert np.abs(wrapped(S["angles"][0] - S["angles"][1])).max() > 1
    close(at(S["T"], symbols, ANY[:3]), angle_matrix(ANY[:3], *sequence))
    assert [rank(angle_matrix(np.array([1, x, 2]), *sequence)) for x in S["lock"].flat] == [2, 2]
    is_null_space(S["lost"], angle_matrix(F["locked"], *sequence).T)
    if "rates" in S:
        close(angle_matrix(F["start"], *sequence) @ S["rates"], F["omega"])


def position_ik(arm, S, F):
    found = every_solution(arm, F["target"])
    same_solutions(arm, S["solutions"], found)
    q, i = ANY[: arm.n], F["joint"] - 1
    values = at(S["formula"], sp.symbols("x y z")[: arm.n], task(arm, q)) - q[i]
    assert np.abs(values if arm.prismatic[i] else wrapped(values)).min() < 1e-6
    found, (low, high) = np.where(arm.prismatic, found, wrapped(found)), F["limits"].T
    same_solutions(arm, S["allowed"], found[np.all((low < found) & (found < high), axis=1)])
    counts = [len(every_solution(arm, np.array(p))) for p in F["points"]]
    assert S["counts"] == ", ".join(str(x) if x < 5 else "infinite" for x in counts)


def pose_ik(arm, S, F):
    """The arm here stands on its base, so all of this is in the world."""
    if holder := F["holder"]:
        q = F["holder_q"]
        F["pose"] = np.add(task(holder, q), [0, 0, np.pi])
        F["twist"] = jacobian(holder, q) @ F["holder_rates"]
    same_solutions(arm, S["solutions"], every_solution(arm, F["pose"]))
    R = turn("z", F["base"][2])[:3, :3]
    off = R @ S["target"] + F["base"] - F["pose"]
    close([*off[:2], wrapped(off[2])], 0)
    close(R @ S["twist"], F["twist"])
    close(jacobian(arm, max(S["solutions"], key=lambda q: q[1])) @ S["rates"], F["twist"])


def workspace(arm, S, F):
    low, high = np.nan_to_num(arm.limits[1], neginf=-np.pi, posinf=np.pi)
    last = np.linalg.norm(jacobian(arm, np.zeros(3))[:2, 2])
    second, third = np.meshgrid(np.linspace(low, high, 61), np.linspace(0, 2 * np.pi, 120))
    radii = np.linalg.norm(task(arm, np.stack([0 * second, second, third], -1))[..., :2], axis=-1)
    close(S["reachable"], [radii.min(), radii.max()], 0.01)
    middles = (radii.max(axis=0) + radii.min(axis=0)) / 2
    close(S["wrist"], [middles.min(), middles.max()], 0.01)

    def headings(x):
        phi = np.linspace(0, np.pi, 2000)
        wrist = np.abs(x - last * np.exp(1j * phi))
        return phi[(S["wrist"][0] <= wrist) & (wrist <= S["wrist"][1])]

    edges = np.add.outer(S["dexterous"], [-0.01, 0.01]).flat
    assert [len(headings(x)) == 2000 for x in edges] == [False, True, True, False]
    close(S["tilt"], headings(F["radius"]).max(), 0.002)
    seconds = [every_solution(arm, x)[:, 1] for x in F["poses"]]
    seconds = [x if arm.prismatic[1] else wrapped(x) for x in seconds]
    assert S["counts"] == ", ".join(str(np.sum((low < x) & (x < high))) for x in seconds)


def square_jacobian(arm, S, F):
    check_jacobian(arm, S)
    check_singular_set(arm, S)
    close(at(S["det_J"], arm.symbols, ANY[:3]), np.linalg.det(jacobian(arm, ANY[:3])))
    close(S["ranks"], [rank(jacobian(arm, q)) for q in F["poses"]])
    J = jacobian(arm, F["poses"][0])
    is_null_space(S["null_space"], J)
    assert rank(S["range_space"]) == rank(np.vstack([S["range_space"], J.T])) == 2


def wide_jacobian(arm, S, F):
    check_jacobian(arm, S)
    check_singular_set(arm, S)
    J = jacobian(arm, ANY[: arm.n])
    minors = [np.linalg.det(np.delete(J, k, axis=1)) for k in range(arm.n)]
    close(at(S["minors"], arm.symbols, ANY[: arm.n]), minors)
    is_null_space(S["self_motion"], jacobian(arm, F["q"]))
    close(jacobian(arm, F["q"]) @ S["rates"], F["velocity"])
    close(S["self_motion"] @ S["rates"], 0)


def tall_jacobian(arm, S, F):
    check_jacobian(arm, S)
    check_singular_set(arm, S)
    q, J = ANY[: arm.n], jacobian(arm, F["q"])
    R = np.kron(np.eye(2), pose(arm, q, F["frame"])[:3, :3])
    close(R @ at(S["J_in_link"], arm.symbols, q), jacobian(arm, q))
    i = "AB".index(S["possible"])
    close(twist(arm, F["q"], S["rates"]), F["twists"][i])
    assert rank(np.column_stack([J, F["twists"][1 - i]])) > arm.n
    is_null_space(S["wrenches"], J.T)


def statics(arm, S, F):
    """By virtual work: the motors and the loads together do none, whichever joint moves."""
    check_jacobian(arm, S)
    size, q = len(F["force"]), F["q"]
    R, J = pose(arm, q)[:size, :size], jacobian(arm, q)
    power = R @ F["force"] @ J[:size]
    if F["level"] == 2:
        power = power + R @ F["moment"] @ J[3:]
    if F["level"] == 3:
        centre = slope(lambda t: pose(arm, q + t * np.eye(3)) @ [*F["centre"], 1])
        power = power + centre[:, :3] @ F["weight"]
    close(S["tau"], -power)
    close(S["load"] @ J, power)
    is_null_space(S["free_forces"], jacobian(arm, F["q_s"])[:size].T)
    close(np.max(np.abs(S["greatest"] * F["direction"] @ J[:size]) / F["limits"]), 1)


def acceleration(arm, S, F):
    def felt(q, q_ddot):
        rates = F["q_dot"]
        moving = slope(
            lambda t: twist(arm, q + t * rates + t**2 / 2 * q_ddot, rates + t * q_ddot), 1e-4
        )
        return moving[rows_of(arm)]

    check_jacobian(arm, S)
    still = np.zeros(arm.n)
    close([S["drift"], S["drift_s"]], [felt(F["q"], still), felt(F["q_s"], still)], 1e-3)
    close(felt(F["q"], S["q_ddot"]), F["acceleration"], 1e-3)
    J = jacobian(arm, F["q_s"])
    fits = [rank(np.column_stack([J, a - S["drift_s"]])) < arm.n for a in F["offered"]]
    assert fits == [x == S["possible"] for x in "ABC"]


def numerical_ik(arm, S, F):
    check_jacobian(arm, S)
    q = F["q"]
    close(task(arm, q) + S["error"], F["target"])
    close(jacobian(arm, q) @ (S["newton"] - q), S["error"])
    cost = slope(lambda t: np.sum((F["target"] - task(arm, q + t * np.eye(arm.n))) ** 2, -1) / 2)
    close(S["gradient"], q - F["gain"] * cost)
    for _ in range(10):
        q = q + np.linalg.solve(jacobian(arm, q), F["target"] - task(arm, q))
    assert apart(arm, q, S["reached"]) < 1e-4
    is_null_space(S["stall"], jacobian(arm, F["q_s"]).T)


def flat_out(D, v_max, a_max, v0=0):
    """The greatest speed that is allowed at each place, and the time at which it gets there."""
    x = D * (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
    v = np.minimum(v_max, np.sqrt(np.minimum(v0**2 + 2 * a_max * x, 2 * a_max * (D - x))))
    return x, v, np.cumsum([0, *2 * np.diff(x) / (v[1:] + v[:-1])])


def trapezoid(arm, S, F):
    D, T = np.abs(F["qf"] - F["q0"]), np.ravel(S["T"])
    runs = [flat_out(*x) for x in zip(D, F["v_max"], F["a_max"], strict=True)]
    close([np.ravel(S["V"]), T], [[v.max() for _, v, _ in runs], [t[-1] for *_, t in runs]])
    assert S["cruise"] == ", ".join("yes" if np.sum(v == v.max()) > 9 else "no" for _, v, _ in runs)
    end = F["duration"] if len(D) == 1 else T.max()
    for i, (v, a) in enumerate(S["slowed"]):
        x, _, t = flat_out(D[i], v, a)
        close([t[-1], v**2 / a], [end, np.ravel(S["V"])[i] ** 2 / F["a_max"][i]])
        gone = np.interp(0.75 * end, t, x) * np.sign(F["qf"] - F["q0"])[i]
        close(np.ravel(S["position"])[i], F["q0"][i] + gone)
    u, v, a = F["v0"] * np.sign(F["qf"] - F["q0"])[0], F["v_max"][0], F["a_max"][0]
    back = min(u, 0)  # It first stops, further away.
    close(S["T_moving"], -back / a + flat_out(D[0] + back**2 / (2 * a), v, a, max(u, 0))[2][-1])


def polynomial(arm, S, F):
    cubics = [np.polynomial.Polynomial(a) for a in np.atleast_2d(S["coefficients"])]
    widths = np.resize(np.diff(F["times"]), len(cubics))
    times = [np.linspace(0, h, 1001) for h in widths]
    q, v, a = (
        np.array([x.deriv(k)(t) for x, t in zip(cubics, times, strict=True)]) for k in range(3)
    )
    if F["level"] == 1:
        close([q[0, 0], q[0, -1], v[0, 0], v[0, -1]], [*F["knots"], F["v0"], F["vf"]])
        quintic = (q[0, -1] - q[0, 0]) * np.polynomial.Polynomial([0, 0, 0, 10, -15, 6])
        peaks = [np.abs(quintic.deriv(k)(np.linspace(0, 1, 2001))).max() for k in (1, 2)]
        close(
            max(peaks[0] / S["quintic"] / F["v_max"], peaks[1] / S["quintic"] ** 2 / F["a_max"]), 1
        )
    elif arm:
        close([q[:, 0], q[:, -1], v[:, 0], v[:, -1]], [*F["knots"], [0, 0], S["rates"]])
        close(jacobian(arm, F["knots"][1]) @ S["rates"], F["velocity"])
    else:
        close([q[:, 0], q[:, -1]], [F["knots"][:-1], F["knots"][1:]])
        close([v[:, 0], v[:, -1]], [[0, *S["rates"]], [*S["rates"], 0]])
        close(a[1:, 0], a[:-1, -1])
    speed, change = (np.abs(x).max(axis=1 if arm else None) for x in (v, a))
    close([S["speed"], S["acceleration"]], [speed, change])
    k = S["duration"] / F["times"][-1]
    close(max(np.max(speed / k / F["v_max"]), np.max(change / k**2 / F["a_max"])), 1)


def path(arm, S, F):
    L, p = S["length"], sp.lambdify(sp.Symbol("s"), list(S["p_s"]))
    points = np.array([p(s) for s in np.linspace(0, L, 401)], dtype=float)
    steps, h = np.diff(points, axis=0), L / 400
    close(np.linalg.norm(steps, axis=1) / h, 1)
    close(points[200], task(arm, F["q"]))
    close(points, F["path"].position(np.linspace(0, F["path"].length, 401)))
    bend = max(1e-9, np.linalg.norm(steps[1] - steps[0]) / h**2)
    _, v, t = flat_out(L, min(F["v_max"], np.sqrt(F["a_across"] / bend)), F["a_max"])
    close([S["V"], S["T"]], [v.max(), t[-1]])
    close(S["v"], v.max() * (points[201] - points[199]) / (2 * h), 1e-3)
    close(jacobian(arm, F["q"]) @ S["rates"], S["v"])


def control(arm, S, F):
    start, v = F["motion"].position(0), slope(F["motion"].position)
    times = F["halving_times" if F["level"] == 3 else "time_constants"]
    same_solutions(arm, S["matched"], every_solution(arm, start))
    along = v / np.linalg.norm(v)
    close(S["v_d"], v)
    axes = np.eye(2) if F["level"] == 1 else [along, along @ [[0, 1], [-1, 0]]]
    for e, t in zip(axes, times, strict=True):
        later = np.linalg.matrix_power(np.eye(2) - S["K"] * t / 2**20, 2**20) @ e
        close(later, e / (2 if F["level"] == 3 else np.e))
    close(S["error"], start - task(arm, F["q"]))
    close(S["v_d"] - jacobian(arm, F["q"]) @ S["rates"], -S["K"] @ S["error"])


def propagation(arm, S, F):
    check_jacobian(arm, S)
    n, q, rates = arm.n, ANY[: arm.n], ANY[-arm.n :]
    dots = [sp.Symbol(f"{x.name[0]}d{x.name[1]}") for x in arm.symbols]
    v, omega = (at(S[f"{x}_{n}"], [*arm.symbols, *dots], [*q, *rates]) for x in ("v", "omega"))
    R_n, T_1, T_e = pose(arm, q, n)[:3, :3], pose(arm, q, 1), pose(arm, q)
    close([*R_n @ v, *R_n @ omega], twist(arm, q, rates, n))
    close(
        np.kron(np.eye(2), T_e[:3, :3]) @ at(S["J_e"], arm.symbols, q) @ rates, twist(arm, q, rates)
    )
    force = T_e[:3, :3] @ F["force"]
    close(T_1[:3, :3] @ at(S["n_1"], arm.symbols, q), np.cross((T_e - T_1)[:3, 3], force))
    close(at(S["tau"], arm.symbols, q), force @ jacobian(arm, q))


def representations(arm, S, F):
    def seen(p):
        x, y, z = p - F["origin"]
        if F["position"] == "cylindrical":
            return np.array([np.hypot(x, y), np.arctan2(y, x), z])
        return np.array([r := np.linalg.norm([x, y, z]), np.arctan2(y, x), np.arccos(z / r)])

    q, rates, p = F["q"], F["q_dot"], task(arm, F["q"])
    close(S["x"], seen(p))
    close(S["E"].T, [slope(lambda t, e=e: seen(p + t * e)) for e in np.eye(3)])
    close(S["x_dot"], slope(lambda t: seen(task(arm, q + t * rates))))
    for case, word in zip(F["cases"], S["faults"].split(", "), strict=True):
        assert (rank(jacobian(arm, case)) < 3) == (word in ("arm", "both"))
        off_axis = np.abs(task(arm, case) - F["origin"])[:2].max()
        assert (off_axis < 1e-9) == (word in ("coordinates", "both"))
    if F["orientation"]:
        axes = F["orientation"][-3:]
        turns = np.arange(4) * np.pi / 2
        each = [np.array([a, 0, c]) for a in turns for c in turns]
        [phi] = [x for x in each if np.allclose(turned(x, axes), pose(arm, q)[:3, :3])]
        close(angle_matrix(phi, axes) @ S["angle_rates"], twist(arm, q, rates)[3:])


def frames(arm, S, F):
    if isinstance(F["chain"], dict):
        T_WB, T_WC, T_CP = F["chain"].values()
        close(S["T_BW"], np.linalg.inv(T_WB))
        close(T_WB @ S["T_BP"], T_WC @ T_CP)
        close(T_WB @ [*S["point"], 1], T_WC @ T_CP @ [*F["point"], 1])
        close(T_WB @ [*S["vector"], 0], T_WC @ T_CP @ [*F["vector"], 0])
        return
    T = np.eye(4)  # Its axes and origin are moved one by one, with no product of transforms.
    for move in F["chain"].split("; "):
        size = float(move[3 : move.index(")")].rstrip("°"))
        axis = (np.eye(4) if "fixed" in move else T)[:3, "xyz".index(move[1])].copy()
        if move[0] == "T":
            T[:3, 3] += size * axis
        else:
            columns = slice(4 if "fixed" in move else 3)
            T[:3, columns] = rotation(axis, np.radians(size)) @ T[:3, columns]
    close(S["T"], T)
    close(S["T_inverse"], np.linalg.inv(T))
    close(T @ [*S["point"], 1], [*F["point"], 1])


def screws(arm, S, F):
    def columns(q, in_the_body):
        T = pose(arm, q)
        rates = [slope(lambda t, e=e: pose(arm, q + t * e)) for e in np.eye(arm.n)]
        twists = [np.linalg.inv(T) @ x if in_the_body else x @ np.linalg.inv(T) for x in rates]
        return np.array([x[[0, 1, 2, 2, 0, 1], [3, 3, 3, 1, 2, 0]] for x in twists]).T

    close(S["M"], pose(arm, np.zeros(arm.n)))
    close(S["screws"], columns(np.zeros(arm.n), F["frame"] == "body").T)
    close(S["T"], pose(arm, F["q"]))
    if "J_s" in S:
        close(S["J_s"], columns(F["q"], False))
