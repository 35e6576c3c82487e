"""Calls of `rk.explain`, as (subject, topic, givens). Every equation that they print is tested."""

import sympy as sp

import robokit as rk

TWO = rk.planar(*sp.symbols("l1 l2"))
EXAMPLES = [(TWO, topic, {}) for topic in ("pose", "jacobian", "propagation", "statics")]
