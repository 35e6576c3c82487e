# %% [markdown]
# # Lab 02: Velocity propagation
#
# You will follow points in moving frames, measure an angular velocity, propagate velocities by hand
# and in code, and end by keeping a real robot slow enough to work beside.
# It takes about two hours and needs [lecture 02](../lectures/02_velocity_propagation.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("counter_turning")`, with
# the exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.

# %% [markdown] tags=["modified"]
# Units are metres, radians and seconds, unless an exercise says otherwise, and tables are in modified
# DH. Inside your functions, do not call `rk.angular_velocity`, `rk.point_velocity`,
# `rk.propagate_velocity` or `rk.jacobian`, but do test yourself against them.

# %% [markdown] tags=["standard"]
# Units are metres, radians and seconds, unless an exercise says otherwise, and tables are in standard
# DH. Inside your functions, do not call `rk.angular_velocity`, `rk.point_velocity`,
# `rk.propagate_velocity` or `rk.jacobian`, but do test yourself against them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("02_velocity_propagation", student="")
lab

# %% [markdown]
# ## 1. Predict: equal and opposite (1 point)
#
# *Lecture: [Angular velocity](../lectures/02_velocity_propagation.ipynb#Angular-velocity)*
#
# A planar 2R turns its shoulder at $+1$ rad/s and its elbow at $-1$ rad/s. Seen from the ground,
# what does the forearm (link 2) do?
#
# - **(a)** It stands still.
# - **(b)** It moves without turning: all its points have the same velocity.
# - **(c)** It turns at $-1$ rad/s.
# - **(d)** It turns about the tip, which stands still.
#
# Give the letter in quotes, like `"a"`.

# %%
counter_turning = "b"  # SOLUTION

# %%
lab.check("counter_turning", counter_turning)

# %% [markdown] tags=["solution"]
# **Why.** $\omega_2 = 1 - 1 = 0$, so $\omega_2 \times P$ vanishes for every point of the forearm.
# Each has just the elbow's velocity. The cabins of a big wheel move in the same way.

# %% [markdown]
# ## 2. Your own tower crane (2 points)
#
# *Lecture: [A point in a moving frame](../lectures/02_velocity_propagation.ipynb#A-point-in-a-moving-frame)*
#
# A crane rolls along the ground's $X$ axis at the speed `travel`. Its horizontal jib points at
# `angle` **degrees** from $X$, and is turning at the rate `slew`, both measured about $Z$, which is
# up. A trolley is `radius` out along the jib, and runs outwards at the speed `run`. The hook
# stays straight below the trolley, and rises at the speed `hoist`.
#
# Set `crane_velocity` to the hook's velocity $(v_x, v_y, v_z)$, in the ground's axes, in m/s, to 3
# decimals. Use a calculator or code: the numbers are `given.travel`, `given.angle` and so on.

# %%
given = lab.numbers("crane_velocity")
given

# %%
# BEGIN SOLUTION
R = rk.rot_z(np.radians(given.angle))
moves_on_jib = R @ [given.run, 0, given.hoist]
swung_round = np.cross([0, 0, given.slew], R @ [given.radius, 0, 0])
crane_velocity = np.array([given.travel, 0, 0]) + moves_on_jib + swung_round
# END SOLUTION

# %%
lab.check("crane_velocity", crane_velocity)

# %% [markdown] tags=["solution"]
# **Why.** The hook is a point moving in the jib's frame, so there are three terms. Its position and
# its own motion are known in the jib's axes, and $R$ brings both to the ground's. We never needed
# the hook's height, because that part of $P$ is parallel to $\omega$.

# %% [markdown]
# ## 3. Angular velocity from a tracker (2 points)
#
# *Lecture: [How a rotation matrix changes](../lectures/02_velocity_propagation.ipynb#How-a-rotation-matrix-changes)*
#
# A motion tracker reports a body's 3×3 rotation matrix in the base frame, and again a short time
# `dt` later (0.1 ms at most). Write `measured_omega(R_before, R_after, dt)`. It returns the three
# components of $\omega$, in **base axes** and rad/s, good to 0.002 rad/s.


# %%
def measured_omega(R_before, R_after, dt):
    # BEGIN SOLUTION
    R_dot = (R_after - R_before) / dt
    S = R_dot @ R_before.T
    return np.array([S[2, 1], S[0, 2], S[1, 0]])
    # END SOLUTION


# %%
lab.check("measured_omega", measured_omega)

# %% [markdown] tags=["solution"]
# **Why.** A forward difference estimates $\dot R$, and $\dot R\,R^T$ is $S(\omega)$. Each component
# appears in it twice, and we pick the three entries with a plus sign. The estimate is not quite
# skew: its error is about $|\omega|^2\,dt$.

# %% [markdown]
# ## 4. Find and mend two slips (2 points)
#
# *Lecture: [A point in a moving frame](../lectures/02_velocity_propagation.ipynb#A-point-in-a-moving-frame)*
#
# This function should return the velocity, in the axes of $\{A\}$, of a point in a moving frame
# $\{B\}$. The frame's motion `v_B` and `omega` is in the axes of $\{A\}$, and `R` is $R_{AB}$. The
# point's position `p` and its rate `p_dot` are in the axes of $\{B\}$. Each vector is an array of
# three numbers.
#
# It passes every test in the $XY$ plane, yet it has two slips. Mend them where they stand.


# %%
def moving_point(v_B, omega, R, p, p_dot):
    wx, wy, wz = omega
    # BEGIN SOLUTION
    S = np.array([[0, -wz, wy], [wz, 0, -wx], [-wy, wx, 0]])
    R_dot = S @ R
    return v_B + R @ p_dot + R_dot @ p
    # STARTER
    # S = np.array([[0, -wz, wy], [wz, 0, -wx], [wy, wx, 0]])
    # R_dot = R @ S
    # return v_B + R @ p_dot + R_dot @ p
    # END SOLUTION


# %%
lab.check("moving_point", moving_point)

# %% [markdown] tags=["solution"]
# **Why.** $S$ was not skew: its last row starts with $-\omega_y$. And with $\omega$ in the axes of
# $\{A\}$, $p$ must be brought into those axes *before* the cross product, so $\dot R = S\,R$. In the
# plane, $\omega_y = 0$ hid the first slip, and $S\,R = R\,S$ hid the second.

# %% [markdown]
# ## 5. Predict: a gyroscope in the hand (1 point)
#
# *Lecture: [Break it: the factors in the wrong order](../lectures/02_velocity_propagation.ipynb#Break-it:-the-factors-in-the-wrong-order)*
#
# A gyroscope fixed in a robot's hand reports $g$: the hand's angular velocity, in the **hand's own
# axes**. The hand's orientation in the base is $R$. Which of these equal $\dot R$? Give every right
# letter, like `"ab"`.
#
# - **(a)** $S(g)\,R$
# - **(b)** $R\,S(g)$
# - **(c)** $S(R\,g)\,R$
# - **(d)** $S(R^Tg)\,R$

# %%
gyro_rule = "bc"  # SOLUTION

# %%
lab.check("gyro_rule", gyro_rule)

# %% [markdown] tags=["solution"]
# **Why.** In base axes the angular velocity is $R\,g$, which gives (c). The lecture's "wrong" product
# was $R^T\dot R = S(g)$, which gives (b). So the order that was a slip in exercise 4 is right here:
# it all depends on the axes that $\omega$ comes in.

# %% [markdown]
# ## 6. The 3R in tool axes (3 points, one a column)
#
# *Lecture: [The 3R, and a Jacobian with six rows](../lectures/02_velocity_propagation.ipynb#The-3R,-and-a-Jacobian-with-six-rows)*
#
# A planar 3R has links $l_1$, $l_2$, $l_3$, and its tool is at the end of link 3, with $X_e$ along
# that link. Propagate velocities to the tip. Set `J_3R_tool` to the 3×3 SymPy matrix that turns
# $(\dot\theta_1, \dot\theta_2, \dot\theta_3)$ into $(v_x, v_y, \omega_z)$ in **tool axes**. Use the
# symbols below. It need not be simplified.

# %%
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")

# BEGIN SOLUTION
J_3R_tool = sp.Matrix(
    [
        [l1 * sp.sin(q2 + q3) + l2 * sp.sin(q3), l2 * sp.sin(q3), 0],
        [l1 * sp.cos(q2 + q3) + l2 * sp.cos(q3) + l3, l2 * sp.cos(q3) + l3, l3],
        [1, 1, 1],
    ]
)
# END SOLUTION

# %%
lab.check("J_3R_tool", J_3R_tool)

# %% [markdown] tags=["solution"]
# **Why.** In the axes of $\{2\}$, the wrist moves as the lecture's 2R tip did:
# $(l_1 s_2\dot\theta_1,\ l_1 c_2\dot\theta_1 + l_2(\dot\theta_1 + \dot\theta_2))$. Multiplying by
# $R_z(\theta_3)^T$ gives
#
# $$\big(l_1 s_{23}\dot\theta_1 + l_2 s_3(\dot\theta_1 + \dot\theta_2),\ \ l_1 c_{23}\dot\theta_1 + l_2 c_3(\dot\theta_1 + \dot\theta_2)\big).$$
#
# The last link adds $l_3(\dot\theta_1 + \dot\theta_2 + \dot\theta_3)$ along $Y$. Then collect the
# coefficients of each rate.

# %% [markdown]
# ## 7. A ladder in space (2 points)
#
# *Lecture: [From link to link](../lectures/02_velocity_propagation.ipynb#From-link-to-link)*
#
# A fire engine's ladder turns, lifts and slides out:

# %% [markdown] tags=["modified"]
# | $i$ | $\alpha_{i-1}$ | $a_{i-1}$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 0 | 0 | 0 | $q_1$ |
# | 2 | 90° | $l_1$ | 0 | $q_2$ |
# | 3 | 90° | 0 | $d_3$ | 0 |

# %% [markdown] tags=["standard"]
# | $i$ | $\alpha_i$ | $a_i$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 90° | $l_1$ | 0 | $q_1$ |
# | 2 | 90° | 0 | 0 | $q_2$ |
# | 3 | 0 | 0 | $d_3$ | 0 |

# %% [markdown]
# Its joint rates are `qd1`, `qd2` and `dd3`. Propagate to link 3, and set `ladder_twist` to the pair
# `(v_3, omega_3)`: two SymPy vectors of three entries, in the **axes of $\{3\}$**, in the symbols
# below. Each earns a point.

# %%
l1, q1, q2, d3, qd1, qd2, dd3 = sp.symbols("l1 q1 q2 d3 qd1 qd2 dd3")

# BEGIN SOLUTION
s2, c2 = sp.sin(q2), sp.cos(q2)
v_3 = sp.Matrix([d3 * qd2, -(l1 + d3 * s2) * qd1, dd3])
omega_3 = sp.Matrix([s2 * qd1, qd2, -c2 * qd1])
ladder_twist = (v_3, omega_3)
# END SOLUTION

# %%
lab.check("ladder_twist", ladder_twist)

# %% [markdown] tags=["solution", "modified"]
# **Why.** Link 1 has $v_1 = 0$ and $\omega_1 = (0, 0, \dot q_1)$. With $P = (l_1, 0, 0)$, the first
# step gives $v_2 = (0, 0, -l_1\dot q_1)$ and $\omega_2 = (s_2\dot q_1,\ c_2\dot q_1,\ \dot q_2)$.
# Next $P = (0, -d_3, 0)$, so $\omega_2 \times P = (d_3\dot q_2,\ 0,\ -d_3 s_2\dot q_1)$. The last
# rotation sends $(x, y, z)$ to $(x, z, -y)$, and the slider adds $\dot d_3$ along $z$.

# %% [markdown] tags=["solution", "standard"]
# **Why.** The first twist lays the vertical along $Y_1$, so $\omega_1 = (0, \dot q_1, 0)$. In the same axes
# link 1 is $(l_1, 0, 0)$, so $v_1 = (0, 0, -l_1\dot q_1)$. Add $\dot q_2$ along $z$ and change axes:
# $\omega_2 = (s_2\dot q_1,\ \dot q_2,\ -c_2\dot q_1)$ and $v_2 = (0, -l_1\dot q_1, 0)$. The last step rotates
# nothing. It has $P = (0, 0, d_3)$, so $\omega_3 \times P = (d_3\dot q_2,\ -d_3 s_2\dot q_1,\ 0)$, and the
# slider adds $\dot d_3$ along $z$.

# %% [markdown] tags=["solution"]
# Each entry of $v_3$ is one joint's work. For example, $l_1 + d_3 s_2$ is the ladder's reach from
# the vertical axis.

# %% [markdown]
# ## 8. Propagate along any arm (4 points)
#
# *Lecture: [From link to link](../lectures/02_velocity_propagation.ipynb#From-link-to-link)*
#
# Write `tool_twist(arm, q, q_dot)` with NumPy, for any arm in this lab's DH convention. (The lecture's `step` is
# for SymPy matrices: here you need `np.cross` and `np.zeros(3)`.) `q` and `q_dot` are
# arrays of `arm.n` numbers. Return the pair `(v, omega)`: the velocity of the tool's origin and the
# tool's angular velocity, three numbers each, in **base axes**. Each earns 2 points.
#
# `arm.frames(q)` gives the $n + 2$ poses $T_{00}, T_{01}, \dots, T_{0n}, T_{0e}$, and
# `arm.prismatic[0]` is `True` if joint 1 slides. `np.cross` and `np.linalg.inv` will be useful.

# %% [markdown] tags=["modified"]
# To test yourself on `rk.ur5()` or `rk.puma560()`, which are in standard DH, first take `arm.to_dh("modified")`.


# %% [markdown] tags=["standard"]
# Test yourself on `rk.ur5()`, `rk.puma560()` or `rk.stanford(convention="standard")`.


# %% tags=["modified"]
def tool_twist(arm, q, q_dot):
    # BEGIN SOLUTION
    frames, z = arm.frames(q), np.array([0, 0, 1])
    turning = [*np.where(arm.prismatic, 0, q_dot), 0]  # The tool's step has no joint.
    sliding = [*np.where(arm.prismatic, q_dot, 0), 0]
    v = omega = np.zeros(3)
    for i in range(arm.n + 1):
        T = np.linalg.inv(frames[i]) @ frames[i + 1]
        R_back, P = T[:3, :3].T, T[:3, 3]
        v = R_back @ (v + np.cross(omega, P)) + sliding[i] * z
        omega = R_back @ omega + turning[i] * z
    R_0e = frames[-1][:3, :3]
    return R_0e @ v, R_0e @ omega
    # END SOLUTION


# %% tags=["standard"]
def tool_twist(arm, q, q_dot):
    # BEGIN SOLUTION
    frames, z = arm.frames(q), np.array([0, 0, 1])
    turning = [*np.where(arm.prismatic, 0, q_dot), 0]  # The tool's step has no joint.
    sliding = [*np.where(arm.prismatic, q_dot, 0), 0]
    v = omega = np.zeros(3)
    for i in range(arm.n + 1):
        T = np.linalg.inv(frames[i]) @ frames[i + 1]
        R_back, P = T[:3, :3].T, T[:3, 3]
        omega = R_back @ (omega + turning[i] * z)
        v = R_back @ (v + sliding[i] * z) + np.cross(omega, R_back @ P)
    R_0e = frames[-1][:3, :3]
    return R_0e @ v, R_0e @ omega
    # END SOLUTION


# %%
lab.check("tool_twist", tool_twist)

# %% [markdown] tags=["solution", "modified"]
# **Why.** The line for $v$ comes first because it needs the *old* $\omega$: $P$ is part of the link
# that we are leaving. The loop ends in tool axes, so $R_{0e}$ is needed for both vectors. Staying in
# base axes throughout is just as good, and the next solution does so.

# %% [markdown] tags=["solution", "standard"]
# **Why.** The line for $v$ comes second because it needs the *new* $\omega$: $P$ is part of the link
# that we are entering. The loop ends in tool axes, so $R_{0e}$ is needed for both vectors. Staying in
# base axes throughout is just as good, and the next solution does so.

# %% [markdown]
# ## 9. A speed limit for a Panda (3 points)
#
# *Lecture: [In space: the Stanford arm](../lectures/02_velocity_propagation.ipynb#In-space:-the-Stanford-arm)*
#
# A robot that works beside people is often held to 0.25 m/s. Watching the hand is not enough: the
# Franka Panda has seven joints, and can swing its elbow while its hand stands still.
#
# Write `safe_rates(arm, q, q_dot, limit)`, for any arm in this lab's DH convention. It watches the
# origins $O_1, \dots, O_n$ and $O_e$. If none is faster than `limit` (in m/s), return `q_dot` as it is.
# Otherwise slow all the joints by **one common factor**, so that the fastest origin moves at exactly
# `limit`. Return the `arm.n` joint rates.


# %% tags=["modified"]
def safe_rates(arm, q, q_dot, limit):
    # BEGIN SOLUTION
    frames = arm.frames(q)
    Z, O = frames[:, :3, 2], frames[:, :3, 3]
    v, omega, speeds = np.zeros(3), np.zeros(3), []
    for i, (slides, rate) in enumerate(zip([*arm.prismatic, False], [*q_dot, 0], strict=True)):
        v = v + np.cross(omega, O[i + 1] - O[i])
        if slides:
            v = v + rate * Z[i + 1]
        else:
            omega = omega + rate * Z[i + 1]
        speeds.append(np.linalg.norm(v))
    return q_dot * limit / max(limit, *speeds)
    # END SOLUTION


# %% tags=["standard"]
def safe_rates(arm, q, q_dot, limit):
    # BEGIN SOLUTION
    frames = arm.frames(q)
    Z, O = frames[:, :3, 2], frames[:, :3, 3]
    v, omega, speeds = np.zeros(3), np.zeros(3), []
    for i, (slides, rate) in enumerate(zip([*arm.prismatic, False], [*q_dot, 0], strict=True)):
        if slides:
            v = v + rate * Z[i]
        else:
            omega = omega + rate * Z[i]
        v = v + np.cross(omega, O[i + 1] - O[i])
        speeds.append(np.linalg.norm(v))
    return q_dot * limit / max(limit, *speeds)
    # END SOLUTION


# %%
lab.check("safe_rates", safe_rates)

# %% [markdown]
# Here is such a swing of the elbow. Would a guard on the hand alone have slowed it down?


# %% tags=["modified"]
@lab.demo
def slow_the_panda(safe_rates):
    panda, q = rk.panda(), np.array([0.3, -0.4, 0.2, -2.0, 0.3, 1.8, 0.6])
    swing = np.array([2.8, 0.3, -2.0, 0.0, -0.8, 0.2, 0.8])
    for name, q_dot in [("as asked", swing), ("made safe", safe_rates(panda, q, swing, 0.25))]:
        speeds = np.linalg.norm(rk.propagate_velocity(panda, q, q_dot).v, axis=1)
        print(f"{name}: fastest origin {speeds.max():.2f} m/s, hand {speeds[-1]:.2f} m/s")


# %% tags=["standard"]
@lab.demo
def slow_the_panda(safe_rates):
    panda, q = rk.panda().to_dh("standard"), np.array([0.3, -0.4, 0.2, -2.0, 0.3, 1.8, 0.6])
    swing = np.array([2.8, 0.3, -2.0, 0.0, -0.8, 0.2, 0.8])
    for name, q_dot in [("as asked", swing), ("made safe", safe_rates(panda, q, swing, 0.25))]:
        speeds = np.linalg.norm(rk.propagate_velocity(panda, q, q_dot).v, axis=1)
        print(f"{name}: fastest origin {speeds.max():.2f} m/s, hand {speeds[-1]:.2f} m/s")


# %% [markdown] tags=["solution"]
# **Why.** Propagation visits every origin on its way to the tool, so the speeds come free. They are
# all linear in $\dot q$, so one factor scales them alike, and the arm follows the same path more
# slowly. Along a straight bar the speed is greatest at one end, so the origins are good points to watch.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
