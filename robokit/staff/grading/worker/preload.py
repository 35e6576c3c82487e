"""Do once, before any fork, the first-time work that every notebook would repeat."""

from IPython.core.interactiveshell import InteractiveShell

import robokit as rk
from robokit.arms.arm import has_symbols
from robokit.staff.grading.worker.jobs import LabSetup

_FIRST_USES = """
import matplotlib.pyplot as plt, numpy as np, sympy as sp, robokit as rk
q1, q2 = sp.symbols("q1 q2")
J = rk.jacobian(rk.planar(1, 1), [q1, q2], rows="vx vy")
complex(sp.simplify(J.det()).diff(q2).subs(q2, 0.5))
rk.show(J), rk.determinant(rk.planar(1, 1)), sp.lambdify([q1, q2], J.inv())
np.linalg.svd(np.random.default_rng(0).random((2, 2)))
plt.subplots()[1].plot([0, 1])
plt.show()
"""


def preload_libraries(shell: InteractiveShell) -> None:
    """Use SymPy and Matplotlib once, so that they finish their own imports."""
    exec(_FIRST_USES, {})
    shell.run_cell("pass")


def preload_arms(setup: LabSetup) -> None:
    """Use the lab's arms once, so that they record their formulas."""
    inputs = [x for probe in setup.probes.values() for case in probe.cases for x in case.values()]
    for arm in inputs:
        if isinstance(arm, rk.Arm) and not has_symbols(arm):
            q = [0.0] * arm.n
            arm.pose(q), arm.frames(q), arm.axes(q), rk.jacobian(arm, q)
