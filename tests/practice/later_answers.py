"""How a student goes on from their own earlier answers, in plain NumPy and SymPy.

Nothing here uses the library's rules. For each topic, a function takes the arm, the answers so far
`S` and the drawn numbers `F`, and gives a way to work out each part that rests on earlier ones.
"""

from functools import reduce

import numpy as np
import sympy as sp
from plain_numerics import at, every_solution, jacobian, rank, turn, wrapped

from robokit.tutor.practice.catalogue import SEEDED_TOPICS

ANGLES = sp.symbols("alpha beta gamma")


def gone_on(topic, level, question, solution, part, value):
    """A sheet with `value` for one part, and each later part worked out from the ones before."""
    S, names = dict(solution) | {part: value}, list(solution)
    ways = {}
    if topic in globals() or topic in SEEDED_TOPICS:  # A new topic need not have a function here.
        ways = globals()[topic](question.arm, S, question.work.givens | {"level": level})
    for name in names[names.index(part) + 1 :]:
        if name in ways:
            try:
                with np.errstate(all="raise"):
                    S[name] = ways[name]()
            except (ValueError, ArithmeticError):  # No way on, so the student stops here.
                return {x: S[x] for x in names[: names.index(name)]}
    return S


def null(A):
    return np.linalg.svd(A)[2][rank(A) :]


def zero_set(*formulas):
    return [[x for x in formulas if x != 0]]


def link(alpha, a, d, theta, convention):
    X, Z = sp.eye(4), sp.eye(4)
    X[:3, :3], X[0, 3] = sp.rot_axis1(-alpha), a
    Z[:3, :3], Z[2, 3] = sp.rot_axis3(-theta), d
    return X * Z if convention == "modified" else Z * X


def links(arm):
    """The transform of each link, and then the tool's."""
    found = []
    for row, q in zip(arm.dh, arm.symbols, strict=True):
        alpha, theta = (round(2 * x / np.pi) * sp.pi / 2 for x in (row.alpha, row.theta))
        d, theta = (int(row.d) + q, theta) if row.prismatic else (int(row.d), theta + q)
        found.append(link(alpha, int(row.a), d, theta, arm.convention))
    return [*found, sp.Matrix(arm.tool.astype(int))]


def product(matrices):
    return reduce(sp.Matrix.multiply, matrices)


def dh(arm, S, F):
    def T():
        return product([link(*x, arm.convention) for x in S["table"].tolist()]) * links(arm)[-1]

    return {
        "p": lambda: T()[:3, 3],
        "p_w": lambda: (arm.base @ [*at(S["p"], arm.symbols, F["q"]), 1])[:3],
        "R_we": lambda: (arm.base @ at(T(), arm.symbols, F["q"]))[:3, :3],
    }


def propagation(arm, S, F):
    n, T = arm.n, links(arm)
    rates = sp.Matrix([sp.Symbol(f"{x.name[0]}d{x.name[1]}") for x in arm.symbols])

    def v():
        """In the standard convention, the link's own ω carries its origin round."""
        before, R = product(T[: n - 1]), T[n - 1][:3, :3]
        v = before[:3, :3].T * before[:3, 3].jacobian(arm.symbols) * rates
        v += sp.Matrix([0, 0, rates[-1] * int(arm.prismatic[-1])])
        return (R.T * v + S[f"omega_{n}"].cross(R.T * T[n - 1][:3, 3])).applyfunc(sp.trigsimp)

    def J_e():
        omega = S[f"omega_{n}"]
        return (S[f"v_{n}"] + omega.cross(T[-1][:3, 3])).col_join(omega).jacobian(rates)

    return ({f"v_{n}": v} if arm.convention == "standard" else {}) | {
        "J_e": J_e,
        "J": lambda: product(T)[:3, :3] * S["J_e"][:3, :],
        "tau": lambda: S["J_e"][:3, :].T * sp.Matrix(F["force"]),
    }


def axis_angle(arm, S, F):
    def turns():
        R = S["R_AB"]
        angle = np.arccos((np.trace(R) - 1) / 2)
        row = np.array([*(R - R.T)[[2, 0, 1], [1, 2, 0]] / (2 * np.sin(angle)), angle])
        return np.array([row, -row])

    def omega():
        *k, angle = max(S["turns"], key=lambda row: row[3])
        return F["start"] @ k * wrapped(angle) / F["duration"]

    return {"turns": turns, "omega": omega}


def euler(arm, S, F):
    def lock():
        turns = np.arange(-1, 3) * np.pi / 2
        return [[x] for x in turns if rank(at(S["T"], ANGLES, [0.4, x, 0.9])) < 3]

    return {
        "rates": lambda: np.linalg.solve(at(S["T"], ANGLES, F["start"]), F["omega"]),
        "lock": lock,
        "lost": lambda: null(at(S["T"], ANGLES, F["locked"]).T),
    }


def representations(arm, S, F):
    def E():
        r, a, b = x = sp.symbols("r a b")
        p = [r * sp.cos(a), r * sp.sin(a), b]
        if F["position"] == "spherical":
            p = [p[0] * sp.sin(b), p[1] * sp.sin(b), r * sp.cos(b)]
        return np.linalg.inv(at(sp.Matrix(p).jacobian(x), x, S["x"]))

    return {"E": E, "x_dot": lambda: S["E"] @ jacobian(arm, F["q"]) @ F["q_dot"]}


def square_jacobian(arm, S, F):
    def J(i):
        return at(S["J"], arm.symbols, F["poses"][i])

    return {
        "det_J": lambda: S["J"].det(method="berkowitz"),
        "branches": lambda: zero_set(S["det_J"]),
        "ranks": lambda: np.array([rank(J(i)) for i in range(3)]),
        "null_space": lambda: null(J(0)),
        "range_space": lambda: np.linalg.svd(J(0))[0].T[: rank(J(0))],
    }


def wide_jacobian(arm, S, F):
    def minor(k):
        return S["J"][:, [i for i in range(arm.n) if i != k]].det(method="berkowitz")

    def rates():
        J = at(S["J"], arm.symbols, F["q"])
        return J.T @ inverse(J @ J.T) @ F["velocity"]

    return {
        "minors": lambda: sp.Matrix([minor(k) for k in range(arm.n)]),
        "branches": lambda: zero_set(*S["minors"]),
        "self_motion": lambda: null(at(S["J"], arm.symbols, F["q"])),
        "rates": rates,
    }


def tall_jacobian(arm, S, F):
    R = product(links(arm)[: F["frame"]])[:3, :3]
    return {
        "J_in_link": lambda: sp.diag(R.T, R.T) * S["J"],
        "wrenches": lambda: null(at(S["J"], arm.symbols, F["q"]).T),
    }


def statics(arm, S, F):
    size, u = len(F["force"]), F["direction"]

    def J(q):
        return at(S["J"], arm.symbols, F[q])

    return {
        "tau": lambda: -S["load"] @ J("q"),
        "free_forces": lambda: null(J("q_s")[:size].T),
        "greatest": lambda: 1 / np.max(np.abs(u @ J("q")[:size]).round(9) / F["limits"]),
    }


def workspace(arm, S, F):
    last, x = np.linalg.norm(jacobian(arm, np.zeros(3))[:2, 2]), F["radius"]
    return {
        "reachable": lambda: np.maximum(0, S["wrist"] + [-last, last]),
        "dexterous": lambda: S["wrist"] + [last * (S["wrist"][0] > 0), -last],
        "tilt": lambda: np.arccos((x**2 + last**2 - S["wrist"][1] ** 2) / (2 * x * last)),
    }


def position_ik(arm, S, F):
    def allowed():
        q, (low, high) = S["solutions"], F["limits"].T
        q = np.where(arm.prismatic, q, wrapped(q))
        return q[np.all((low <= q) & (q <= high), axis=1)]

    return {"allowed": allowed}


def pose_ik(arm, S, F):
    R = turn("z", F["base"][2])[:3, :3]

    def rates():
        q = max(S["solutions"], key=lambda q: q[1] if arm.prismatic[1] else wrapped(q[1]))
        return inverse(R.T @ jacobian(arm, q)) @ S["twist"]

    return {"solutions": lambda: every_solution(arm, R @ S["target"] + F["base"]), "rates": rates}


def numerical_ik(arm, S, F):
    def J(q):
        return at(S["J"], arm.symbols, F[q])

    return {
        "newton": lambda: F["q"] + inverse(J("q")) @ S["error"],
        "gradient": lambda: F["q"] + F["gain"] * J("q").T @ S["error"],
        "stall": lambda: null(J("q_s").T),
    }


def control(arm, S, F):
    def K():
        x, y = S["v_d"] / np.linalg.norm(S["v_d"])
        gains = np.log(2) / F["halving_times"] if F["level"] == 3 else 1 / F["time_constants"]
        axes = np.eye(2) if F["level"] == 1 else [[x, y], [-y, x]]
        return sum(k * np.outer(e, e) for k, e in zip(gains, axes, strict=True))

    def rates():
        return inverse(jacobian(arm, F["q"])) @ (S["v_d"] + S["K"] @ S["error"])

    return {"K": K, "rates": rates}


def acceleration(arm, S, F):
    wanted = F["acceleration"]

    def drift(q):
        rates = sp.Matrix(F["q_dot"])
        return at((S["J"] * rates).jacobian(arm.symbols) * rates, arm.symbols, F[q])

    return {
        "drift": lambda: drift("q"),
        "q_ddot": lambda: inverse(at(S["J"], arm.symbols, F["q"])) @ (wanted - S["drift"]),
        "drift_s": lambda: drift("q_s"),
    }


def trapezoid(arm, S, F):
    D, a = np.abs(F["qf"] - F["q0"]), F["a_max"]

    def T():
        cruises = [x == "yes" for x in S["cruise"].split(", ")]
        V = np.ravel(S["V"])
        return 2 * V / a + cruises * (D - V**2 / a) / V

    def slowed():
        share = S["T"] / (F["duration"] if len(D) == 1 else np.max(S["T"]))
        return np.column_stack([S["V"] * share, a * share**2])

    def position():
        v, a = np.transpose(S["slowed"])
        v = np.minimum(v, np.sqrt(D * a))
        left = (D / v + v / a) / 4
        to_go = np.where(left < v / a, a * left**2 / 2, v * left - v**2 / (2 * a))
        return F["qf"] - np.sign(F["qf"] - F["q0"]) * to_go

    return {"T": T, "slowed": slowed, "position": position}


def polynomial(arm, S, F):
    def coefficients():
        if arm:
            ends = zip(*F["knots"], [0, 0], S["rates"], F["times"][[1, 1]], strict=True)
        else:
            v, q = [0, *S["rates"], 0], F["knots"]
            ends = zip(q, q[1:], v, v[1:], np.diff(F["times"]), strict=False)
        return np.array(
            [
                inverse([[1, 0, 0, 0], [1, T, T**2, T**3], [0, 1, 0, 0], [0, 1, 2 * T, 3 * T**2]])
                @ x
                for *x, T in ends
            ]
        )

    def peak(order):
        rows = np.atleast_2d(S["coefficients"])
        widths = np.resize(np.diff(F["times"]), len(rows))
        values = [
            np.polynomial.Polynomial(a).deriv(order)(np.linspace(0, h, 2001))
            for a, h in zip(rows, widths, strict=True)
        ]
        return np.abs(values).max(axis=1 if arm else None)

    def duration():
        k = np.max([S["speed"] / F["v_max"], np.sqrt(S["acceleration"] / F["a_max"])])
        return k * F["times"][-1]

    peaks = {"speed": lambda: peak(1), "acceleration": lambda: peak(2)}
    return {"coefficients": coefficients, **peaks, "duration": duration}


def path(arm, S, F):
    s, top, a = sp.Symbol("s"), F["v_max"], F["a_max"]
    start, near, far, end = F["path"].position([0, 1e-3, 2e-3, F["path"].length])
    if bend := np.linalg.norm(start - 2 * near + far).round(13) / 1e-6:
        top = min(top, np.sqrt(F["a_across"] / bend))

    def line():
        return sp.Matrix(start + (end - start) / S["length"] * s)

    return ({} if bend else {"p_s": line}) | {
        "V": lambda: min(top, np.sqrt(S["length"] * a)),
        "T": lambda: 2 * S["V"] / a + (S["length"] - S["V"] ** 2 / a) / S["V"],
        "v": lambda: S["V"] * at(S["p_s"].diff(s), [s], [S["length"] / 2]),
        "rates": lambda: inverse(jacobian(arm, F["q"])) @ S["v"],
    }


def inverse(A):
    if rank(A) < len(A):
        raise ValueError("It has no inverse.")
    return np.linalg.inv(A)


def frames(arm, S, F):
    def back():
        R, p = S["T"][:3, :3], S["T"][:3, 3]
        return np.vstack([np.column_stack([R.T, -R.T @ p]), [0, 0, 0, 1]])

    found = "T_BP" if "T_BP" in S else "T_inverse"
    return {
        "T_inverse": back,
        "T_BP": lambda: S["T_BW"] @ F["chain"]["T_WC"] @ F["chain"]["T_CP"],
        "point": lambda: S[found][:3] @ [*F["point"], 1],
        "vector": lambda: S[found][:3] @ [*F["vector"], 0],
    }


def screws(arm, S, F):
    def motion(screw, q):
        K, one = np.cross(np.eye(3), screw[3:]), np.eye(3)
        G = q * one + (1 - np.cos(q)) * K + (q - np.sin(q)) * K @ K
        R = one + np.sin(q) * K + (1 - np.cos(q)) * K @ K
        return np.vstack([np.column_stack([R, G @ screw[:3]]), [0, 0, 0, 1]])

    def up_to(count):
        first = S["M"] if F["frame"] == "body" else np.eye(4)
        return reduce(np.matmul, map(motion, S["screws"][:count], F["q"]), first)

    def column(i):
        T, screw = up_to(i), S["screws"][i]
        omega = T[:3, :3] @ screw[3:]
        return [*T[:3, :3] @ screw[:3] + np.cross(T[:3, 3], omega), *omega]

    return {
        "T": lambda: up_to(arm.n) @ (np.eye(4) if F["frame"] == "body" else S["M"]),
        "J_s": lambda: np.array([column(i) for i in range(arm.n)]).T,
    }
