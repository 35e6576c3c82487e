"""Each rule works by itself, on floats and on symbols, and `@formula` stays out of sight."""

import ast
import gc
import inspect
import pickle
from pathlib import Path

import pytest
import sympy
from library_support import at, close, general_arm

import robokit as rk
from robokit.arms.dh import dh_link
from robokit.maths import ch04_representations as ch04
from robokit.maths.ch02_velocity_propagation import spin_step, velocity_step
from robokit.maths.ch03_explicit_form import column_rule
from robokit.maths.ch04_angles import angle_rates
from robokit.maths.ch06_statics import force_step
from robokit.maths.ch07_inverse_kinematics import damped_inverse, elbow_angle, shoulder_angle
from robokit.maths.ch08_resolved_rate import null_part
from robokit.maths.ch09_trajectories import cubic_coefficients

ARM, X = general_arm("RPR"), [0.7, 0.9, 0.4]
RULES = {
    "modified link": lambda a, b, c: dh_link(a, b, c, a),
    "standard link": lambda a, b, c: dh_link(0.3, b, c, a, "standard"),
    "spin": lambda a, b, c: spin_step(rk.rot_x(a), [a, b, c], c),
    "velocity": lambda a, b, c: velocity_step(
        rk.rot_x(a), [1, b, 0], [c, 0, 0], [a, b, c], c, True
    ),
    "columns": lambda *q: column_rule(*ARM.axes(q), ARM.pose(q)[:3, 3], ARM.prismatic),
    "moment": lambda a, b, c: force_step(rk.rot_y(a), [b, 0, c], [1, 2, a], [0, b, 0])[1],
    "cylindrical": lambda a, b, c: ch04.cylindrical_rates(a, b),
    "spherical": ch04.spherical_rates,
    "zyz": lambda *x: angle_rates(ch04.ANGLES["zyz"], x),
    "zxz": lambda *x: angle_rates(ch04.ANGLES["zxz"], x),
    "yaw": lambda *x: angle_rates(ch04.ANGLES["yaw_pitch_roll"], x),
    "quaternion": lambda *e: ch04.quaternion_rates([0.5, *e]),
    "elbow": lambda a, b, c: elbow_angle(1, a, b, c, sign=-1),
    "shoulder": lambda a, b, c: shoulder_angle(1, a, b, c, elbow=a),
    "damped": lambda a, b, c: damped_inverse([[a, 1, 0], [0, b, 1]], damping=c),
    "null": lambda a, b, c: null_part([[a, 1, 0], [0, b, 1]], [1, c, 0]),
    "cubic": lambda a, b, c: cubic_coefficients(a, b, 0, 1, T=c),
}


@pytest.mark.parametrize("name", RULES)
def test_a_rule_gives_the_same_for_floats_and_symbols(name):
    symbols = sympy.symbols("a b c")
    exact = RULES[name](*symbols)
    assert isinstance(exact, sympy.Matrix | sympy.Expr)
    close(at(exact, symbols, X), RULES[name](*X))


@pytest.mark.parametrize("convention", ["modified", "standard"])
def test_the_link_rule_is_the_arms_own(convention):
    arm = rk.Arm.from_dh([rk.Revolute(0.3, 0.5, 0.2, 0.1)], convention=convention)
    close(dh_link(0.3, 0.5, 0.2, 0.1 + 0.6, convention), arm.pose([0.6]))


def test_the_source_that_a_student_is_shown_is_the_formula():
    assert "column_rule(Z, O, p, arm.prismatic)" in inspect.getsource(rk.jacobian)
    assert "return J.T @ wrench" in inspect.getsource(rk.joint_torques)


def test_recorded_code_goes_with_its_arm():
    """A new arm often gets the address of one that has gone."""
    gc.collect()
    before = len(rk.jacobian.runner.recordings), len(rk.jacobian.runner.shortcuts)
    for length in range(1, 40):
        arm = rk.planar(length)
        assert rk.jacobian(arm, [0])[1, 0] == rk.jacobian(arm, [0])[1, 0] == length
    close(rk.jacobian(pickle.loads(pickle.dumps(arm)), [0]), rk.jacobian(arm, [0]))
    del arm
    gc.collect()
    assert (len(rk.jacobian.runner.recordings), len(rk.jacobian.runner.shortcuts)) == before


def test_input_is_still_checked_after_an_error_inside_a_formula():
    with pytest.raises(ValueError, match="frame is"):
        rk.joint_torques(ARM, X, X, frame="world")
    with pytest.raises(ValueError, match="a has 2 values"):
        rk.skew([1, 2])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: rk.jacobian(ARM), "missing 1 required positional argument: 'q'"),
        (lambda: rk.jacobian(ARM, X, "tool"), "takes 2 positional arguments"),
        (lambda: rk.jacobian(ARM, X, row="vx"), "unexpected keyword argument 'row'"),
        (lambda: rk.jacobian(ARM, X, q=X), "multiple values for argument 'q'"),
    ],
)
def test_a_wrong_call_gets_pythons_own_message(call, words):
    rk.jacobian(ARM, X)
    with pytest.raises(TypeError, match=words):
        call()


def test_no_module_of_the_library_uses_anothers_private_names():
    package = Path(rk.__file__).parent
    folders = ["engine", "arms", "maths", "views"]
    for path in [*package.glob("*.py"), *(p for x in folders for p in (package / x).rglob("*.py"))]:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        own = {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
        stored = [x for x in nodes if isinstance(getattr(x, "ctx", None), ast.Store)]
        own |= {getattr(x, "id", getattr(x, "attr", "")) for x in stored} | {"_replace", "_asdict"}
        used = {x.attr for x in nodes if isinstance(x, ast.Attribute)}
        used |= {x.name for x in nodes if isinstance(x, ast.alias)}
        assert not {x for x in used - own if x.startswith("_") and not x.endswith("_")}, path
