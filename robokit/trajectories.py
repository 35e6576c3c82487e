"""Cubic joint trajectories (chapter 08)."""

from dataclasses import dataclass

import numpy as np

from robokit.algebra.scalars import Array, Values, result
from robokit.checks import as_array, as_positive, as_scalar


@dataclass(frozen=True, eq=False)
class Cubic:
    """q(t) = a₀ + a₁t + a₂t² + a₃t³, meant for 0 ≤ t ≤ `duration`.

    Many times give a row a time. Outside that interval the cubic simply goes on.
    """

    coefficients: Values  # a₀ … a₃, each with an entry a joint if there are several.
    duration: Values

    def position(self, t: Values) -> Values:
        (a0, a1, a2, a3), t = self._terms(t)
        return _value(a0 + a1 * t + a2 * t**2 + a3 * t**3)

    def velocity(self, t: Values) -> Values:
        (_, a1, a2, a3), t = self._terms(t)
        return _value(a1 + 2 * a2 * t + 3 * a3 * t**2)

    def acceleration(self, t: Values) -> Values:
        (_, _, a2, a3), t = self._terms(t)
        return _value(2 * a2 + 6 * a3 * t)

    def _terms(self, t: Values) -> tuple[Array, Array]:
        a, t = as_array("coefficients", self.coefficients), as_array("t", t)
        return a, t.reshape(t.shape + (1,) * (a.ndim - 1))


def cubic(q0: Values, qf: Values, duration: Values, *, v0: Values = 0, vf: Values = 0) -> Cubic:
    """The cubic from q₀ at speed v₀ to q_f at speed v_f, in `duration` T seconds.

        a₂ = 3 (q_f − q₀)/T² − (2v₀ + v_f)/T,      a₃ = 2 (q₀ − q_f)/T³ + (v₀ + v_f)/T²

    Give numbers for one joint, or lists for several.
    """
    T = as_scalar("duration", duration)
    if not getattr(T, "free_symbols", None):
        as_positive("duration", T)
    ends = {name: as_array(name, x) for name, x in dict(q0=q0, qf=qf, v0=v0, vf=vf).items()}
    if len({x.shape for x in ends.values()} - {()}) > 1:
        shapes = ", ".join(f"{name} {x.shape}" for name, x in ends.items() if x.ndim)
        raise ValueError(f"The shapes are {shapes}; expected one value a joint in each.")
    q0, qf, v0, vf = np.broadcast_arrays(*ends.values())
    a2 = 3 * (qf - q0) / T**2 - (2 * v0 + vf) / T
    a3 = 2 * (q0 - qf) / T**3 + (v0 + vf) / T**2
    return Cubic(result(np.array([q0[()], v0[()], a2, a3])), T)


def _value(x: Values) -> Values:
    return result(x) if np.ndim(x) else x
