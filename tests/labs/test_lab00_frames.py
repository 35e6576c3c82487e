"""Lab 00: any valid DH table passes, and no other does."""

import base64
from itertools import product

import nbformat
import numpy as np
import pytest
from lab_tools import ROOT, mark, written_answers

import robokit as rk
from robokit.tutor.labs.loading import find_definition

LAB = find_definition("00_frames")
l1, l2, l3, l4, l5, l6 = LAB["drawn_table"].trials(0, "")[0].values()
TABLE = np.array([[0, 0, l1, 0], [90, l2, -l3, 90], [90, l4, l5, 90], [-90, 0, l6, 0]])


def arm_of(table):
    kinds = [rk.Revolute, rk.Revolute, rk.Prismatic, rk.Revolute]
    rows = np.array(table) * [np.pi / 180, 1, 1, np.pi / 180]
    return rk.Arm.from_dh([kind(*row) for kind, row in zip(kinds, rows, strict=True)])


def moves_as_drawn(table):
    """From the drawing alone: turn or slide about each axis as it stands at q = 0."""
    shoulder, tip = np.array([l2, 0, l1]), np.array([l2 + l5, l3, l1 + l4 - l6])
    arm = arm_of(table)
    for q in np.random.default_rng(0).uniform(-2, 2, (4, 4)):
        waist, lift = rk.rot_z(q[0]), rk.rot_y(-q[1])
        p = waist @ (shoulder + lift @ (tip + np.array([q[2], 0, 0]) - shoulder))
        turned = arm.pose(q)[:3, :3] @ arm.pose(np.zeros(4))[:3, :3].T
        if not np.allclose(arm.pose(q)[:3, 3], p):
            return False
        if not np.allclose(turned, waist @ lift @ rk.rot_z(-q[3])):
            return False
    return True


def with_x_reversed(flips):
    table = TABLE.copy()
    for i in np.flatnonzero(flips):
        table[i, 3] += 180
        table[i + 1] = table[i + 1] * [-1, -1, 1, 1] - [0, 0, 0, 180]
    return table


VALID = [
    *map(with_x_reversed, product([0, 1], repeat=3)),
    TABLE + np.array([360, 0, 0, -360]),
    [*TABLE[:3], [-90, 0, l6, 137]],
    # A slider's axis may be drawn anywhere: here it meets axis 2.
    [*TABLE[:2], [90, 0, l5, 90], [-90, 0, l6 - l4, 0]],
    [TABLE[0], [90, l2, 0, 90], [90, l4, l5, 90], [-90, -l3, l6, 0]],
]


@pytest.mark.parametrize("table", VALID)
def test_every_valid_table_passes(table):
    assert moves_as_drawn(table)
    assert mark(LAB["drawn_table"], table).status == "right"


@pytest.mark.parametrize(("row", "column"), list(product(range(4), repeat=2)))
def test_a_changed_entry_passes_only_if_the_arm_is_the_same(row, column):
    for change in (0.01, -0.1) if column in (1, 2) else (90, 180):
        table = TABLE.copy()
        table[row, column] += change
        assert (mark(LAB["drawn_table"], table).status == "right") == moves_as_drawn(table)


def test_the_blank_lab_shows_the_drawing_without_running_any_code():
    cells = nbformat.read(ROOT / "exercises" / "00_frames.ipynb", as_version=4).cells
    prose = "".join(cell.source for cell in cells if cell.cell_type == "markdown")
    drawing = (ROOT / "exercises" / "00_drawn_arm.svg").read_text(encoding="utf-8").encode()
    assert f"(data:image/svg+xml;base64,{base64.b64encode(drawing).decode()})" in prose
    assert "00_drawn_arm.svg" not in prose  # So the notebook can be moved.


def test_a_translated_table_gives_the_real_ur5():
    ur5, q = rk.ur5(), [0.3, -1.1, 0.8, 2.0, -0.6, 1.4]
    sheet = np.array([[row.alpha, row.a, row.d, row.theta] for row in ur5.dh])
    rows = [rk.Revolute(*row) for row in LAB["to_modified"].reference(table=sheet)]
    assert np.allclose(rk.Arm.from_dh(rows).pose([*q, 0]), ur5.pose(q))


def test_translated_angles_count_modulo_a_turn():
    convert = written_answers("00_frames")["RIGHT"]["to_modified"]
    turn = np.array([2 * np.pi, 0, 0, -2 * np.pi])
    assert mark(LAB["to_modified"], lambda table: convert(table) + turn).status == "right"


def test_the_four_moves_end_at_option_c():
    first = rk.transform(rotation=rk.rot_z(np.pi / 2)) @ rk.transform(translation=[2, 0, 0])
    second = rk.transform(rotation=rk.rot_x(np.pi / 2)) @ rk.transform(translation=[0, 0, 1])
    assert np.allclose((first @ second)[:3, 3], [1, 2, 0])
    assert LAB["four_moves"].correct == "c"
