"""The library against the Robotics Toolbox and Pinocchio; data/peer_values.json has the credit."""

import numpy as np
import pytest
from library_support import close, reference, wrapped

import robokit as rk

PEERS = {arm["name"]: arm for arm in reference("peer_values.json")["arms"]}
STOCK = {
    "planar_3r": rk.planar(1, 0.8, 0.5),
    "stanford": rk.stanford(),
    "puma560": rk.puma560(),
    "ur5": rk.ur5(),
    "panda": rk.panda(),
    "scara": rk.scara(),
}


def from_table(name):
    kinds = {"revolute": rk.Revolute, "prismatic": rk.Prismatic}
    peer = PEERS[name]
    rows = [kinds[r["kind"]](r["alpha"], r["a"], r["d"], r["theta"]) for r in peer["rows"]]
    return rk.Arm.from_dh(rows, convention=peer["convention"], tool=peer["tool"])


@pytest.fixture(params=[*PEERS, *(f"stock {name}" for name in STOCK)])
def peer(request):
    source, _, name = request.param.rpartition(" ")
    return STOCK[name] if source else from_table(name), PEERS[name]["cases"]


def test_poses_jacobians_and_torques(peer):
    arm, cases = peer
    for case in cases:
        q = case["q"]
        close(arm.pose(q), case["pose"])
        for method in ("explicit", "propagation", "differentiation", "finite_difference"):
            close(rk.jacobian(arm, q, method=method), case["J_base"])
            close(rk.jacobian(arm, q, method=method, frame="tool"), case["J_tool"])
        close(rk.joint_torques(arm, q, case["wrench"]), case["torques"])
        close(rk.propagate_force(arm, q, case["wrench"]).torques, case["torques"])
    close(rk.jacobian(arm, [case["q"] for case in cases]), [case["J_base"] for case in cases])


def test_angles_and_their_jacobians(peer):
    arm, cases = peer
    for case in cases:
        q, T = case["q"], arm.pose(case["q"])
        close(wrapped(rk.coordinates("yaw_pitch_roll", T) - case["rpy"][::-1]), [0, 0, 0])
        J_yaw_first = np.array(case["J_rpy"])[[0, 1, 2, 5, 4, 3]]
        close(rk.analytic_jacobian(arm, q, orientation="yaw_pitch_roll"), J_yaw_first)
        if case["zyz"] is None:
            with pytest.raises(rk.SingularCoordinatesError):
                rk.analytic_jacobian(arm, q, orientation="zyz")
        else:
            close(wrapped(rk.coordinates("zyz", T) - case["zyz"]), [0, 0, 0])
            close(rk.analytic_jacobian(arm, q, orientation="zyz"), case["J_zyz"])
