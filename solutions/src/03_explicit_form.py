# %% [markdown]
# # Lab 03: The explicit form
#
# You will build Jacobians column by column, move them to other axes and other points, and end by
# finding how fast any spot on a real robot is closing on a wall.
# It takes about two hours and needs [lecture 03](../lectures/03_explicit_form.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("possible_columns")`, with
# the exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.

# %% [markdown] tags=["modified"]
# Unless an exercise says otherwise, units are metres and radians, frames are in modified DH, and a
# Jacobian is 6×$n$ with $v$ above $\omega$. Inside your functions you may use `rk.skew` and
# `arm.frames`. Do not call `rk.jacobian`, `rk.rotate_jacobian`, `rk.shift_jacobian`,
# `rk.propagate_velocity` or `arm.axes` there, but do test yourself against them.

# %% [markdown] tags=["standard"]
# Unless an exercise says otherwise, units are metres and radians, frames are in standard DH, and a
# Jacobian is 6×$n$ with $v$ above $\omega$. Inside your functions you may use `rk.skew` and
# `arm.frames`. Do not call `rk.jacobian`, `rk.rotate_jacobian`, `rk.shift_jacobian`,
# `rk.propagate_velocity` or `arm.axes` there, but do test yourself against them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("03_explicit_form", student="")
lab

# %% [markdown]
# ## 1. Predict: which could be a column? (1 point)
#
# *Lecture: [The column rule](../lectures/03_explicit_form.ipynb#The-column-rule)*
#
# Each of these is written as $(v;\ \omega)$. Which could be a column of the Jacobian of some arm with
# revolute and prismatic joints? Give every such letter in quotes, like `"ab"`.
#
# - **(a)** $(0, 0.6, 0.8;\ \ 0, 0, 0)$
# - **(b)** $(0, 0, 0.5;\ \ 0, 0, 1)$
# - **(c)** $(2, 0, 0;\ \ 0, 0, 1)$
# - **(d)** $(2, 0, 0;\ \ 0, 0, 0)$
# - **(e)** $(0, 0, 0;\ \ 0, 1, 0)$

# %%
possible_columns = "ace"  # SOLUTION

# %%
lab.check("possible_columns", possible_columns)

# %% [markdown] tags=["solution"]
# **Why.** A slider's column is a *unit* vector above zeros, as in (a) but not (d). A turning joint has
# a unit $\omega$, and a $v$ at right angles to it, which rules out (b). The length of $v$ is the tool's
# distance from the axis: 2 m in (c), and none in (e). These make quick tests of any Jacobian.

# %% [markdown]
# ## 2. Your own column (2 points)
#
# *Lecture: [The column rule](../lectures/03_explicit_form.ipynb#The-column-rule)*
#
# A revolute joint turns about the $Z$ axis of a frame whose rotation is
# $R = R_z(\text{yaw})\,R_x(\text{tilt})$, with both angles in **degrees**. That frame's origin is at
# (0, 0, `h`), and the tool is at (`x`, `y`, `z`). All of these are in the base frame.
#
# Set `my_column` to the six numbers of this joint's column, in base axes, per radian, to 3 decimals.
# Use a calculator or code: the numbers are `given.yaw`, `given.h` and so on.

# %%
given = lab.numbers("my_column")
given

# %%
# BEGIN SOLUTION
R = rk.rot_z(np.radians(given.yaw)) @ rk.rot_x(np.radians(given.tilt))
axis, lever = R[:, 2], [given.x, given.y, given.z - given.h]
my_column = np.concatenate([np.cross(axis, lever), axis])
# END SOLUTION

# %%
lab.check("my_column", my_column)

# %% [markdown] tags=["solution"]
# **Why.** The axis is the third *column* of $R$, and the lever arm starts on that axis, not at the
# base. We needed to know nothing about the rest of the arm.

# %% [markdown]
# ## 3. A welding arm, in symbols (3 points, one a column)
#
# *Lecture: [The Stanford arm, column by column](../lectures/03_explicit_form.ipynb#The-Stanford-arm,-column-by-column)*

# %% [markdown] tags=["modified"]
# This RPR arm carries a torch, whose tip is at $(l_2, 0, 0)$ in frame $\{3\}$.
#
# | $i$ | $\alpha_{i-1}$ | $a_{i-1}$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 0 | 0 | 0 | $q_1$ |
# | 2 | −90° | 0 | $d_2$ | 0 |
# | 3 | −90° | $l_1$ | 0 | $q_3$ |

# %% [markdown] tags=["standard"]
# This RPR arm carries a torch, whose tip is the origin of frame $\{3\}$.
#
# | $i$ | $\alpha_i$ | $a_i$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | −90° | 0 | 0 | $q_1$ |
# | 2 | −90° | $l_1$ | $d_2$ | 0 |
# | 3 | 0 | $l_2$ | 0 | $q_3$ |

# %% [markdown]
# Use the column rule to set `J_welder` to the tip's 6×3 Jacobian, in base axes, as a SymPy matrix in
# the symbols below. It need not be simplified. Keep `rk.jacobian` for testing what you find.

# %% tags=["modified"]
l1, l2, q1, d2, q3 = sp.symbols("l1 l2 q1 d2 q3")

# BEGIN SOLUTION
X_1, Z_1 = sp.Matrix([sp.cos(q1), sp.sin(q1), 0]), sp.Matrix([0, 0, 1])
Z_2, Z_3 = Z_1.cross(X_1), -Z_1
O_3 = l1 * X_1 + d2 * Z_2
torch = l2 * sp.Matrix([sp.cos(q1 - q3), sp.sin(q1 - q3), 0])
J_welder = sp.Matrix(
    [[*Z_1.cross(O_3 + torch), *Z_1], [*Z_2, 0, 0, 0], [*Z_3.cross(torch), *Z_3]]
).T
# END SOLUTION

# %% tags=["standard"]
l1, l2, q1, d2, q3 = sp.symbols("l1 l2 q1 d2 q3")

# BEGIN SOLUTION
X_1, Z_0 = sp.Matrix([sp.cos(q1), sp.sin(q1), 0]), sp.Matrix([0, 0, 1])
Z_1, Z_2 = Z_0.cross(X_1), -Z_0
O_2 = l1 * X_1 + d2 * Z_1
torch = l2 * sp.Matrix([sp.cos(q1 - q3), sp.sin(q1 - q3), 0])
J_welder = sp.Matrix(
    [[*Z_0.cross(O_2 + torch), *Z_0], [*Z_1, 0, 0, 0], [*Z_2.cross(torch), *Z_2]]
).T
# END SOLUTION

# %%
lab.check("J_welder", J_welder)

# %% tags=["solution"]
rk.show(J_welder, name="J")

# %% [markdown] tags=["solution", "modified"]
# **Why.** The first twist lays $Z_2$ along $Y_1$, and the second leaves $Z_3$ pointing down. So joint 3
# turns the torch *clockwise* seen from above: its heading is $q_1 - q_3$, and the last row is
# $(1, 0, -1)$. Joint 1's lever arm is the whole way to the tip, joint 3's is the torch alone, and the
# slider needs none.

# %% [markdown] tags=["solution", "standard"]
# **Why.** The first twist lays $Z_1$ level, and the second leaves $Z_2$ pointing down. So joint 3
# turns the torch *clockwise* seen from above: its heading is $q_1 - q_3$, and the last row is
# $(1, 0, -1)$. Joint 1's lever arm is the whole way to the tip, joint 3's is the torch alone, and the
# slider needs none.

# %% [markdown]
# ## 4. The Jacobian of any arm (4 points)
#
# *Lecture: [The column rule](../lectures/03_explicit_form.ipynb#The-column-rule)*
#
# Write `basic_jacobian(frames, prismatic)` with NumPy, for an arm of $n \ge 1$ joints. `frames` is what
# `arm.frames(q)` gives: an array of the $n + 2$ poses $T_{00}, T_{01}, \dots, T_{0n}, T_{0e}$.
# `prismatic` holds $n$ values, `True` where a joint slides. Return the 6×$n$ Jacobian of the tool's
# origin, in base axes.

# %% [markdown] tags=["modified"]
# The frames are in **modified** DH. To test yourself on `rk.ur5()` or `rk.puma560()`, which are in standard
# DH, first take `arm.to_dh("modified")`.


# %% [markdown] tags=["standard"]
# The frames are in standard DH. Test yourself on `rk.ur5()`, `rk.puma560()` or
# `rk.stanford(convention="standard")`.


# %% tags=["modified"]
def basic_jacobian(frames, prismatic):
    # BEGIN SOLUTION
    O_e, columns = frames[-1][:3, 3], []
    for T, slides in zip(frames[1:-1], prismatic, strict=True):
        Z, O = T[:3, 2], T[:3, 3]
        columns.append([*Z, 0, 0, 0] if slides else [*np.cross(Z, O_e - O), *Z])
    return np.array(columns).T
    # END SOLUTION


# %% tags=["standard"]
def basic_jacobian(frames, prismatic):
    # BEGIN SOLUTION
    O_e, columns = frames[-1][:3, 3], []
    for T, slides in zip(frames[:-2], prismatic, strict=True):
        Z, O = T[:3, 2], T[:3, 3]
        columns.append([*Z, 0, 0, 0] if slides else [*np.cross(Z, O_e - O), *Z])
    return np.array(columns).T
    # END SOLUTION


# %%
lab.check("basic_jacobian", basic_jacobian)

# %% [markdown] tags=["solution", "modified"]
# **Why.** The first and last poses belong to no joint, so the loop runs over `frames[1:-1]`. The last is
# still needed, since every lever arm ends there.

# %% [markdown] tags=["solution", "standard"]
# **Why.** Joint $i$ acts along $Z_{i-1}$, so joint 1 uses the base, and the last two poses belong to no
# joint. The loop runs over `frames[:-2]`. The last pose is still needed, since every lever arm ends there.

# %% [markdown]
# The picture draws your columns over the true ones on the Stanford arm, and boxes any entry that is
# off. Run the cell again after you change your function.

# %% tags=["modified"]
stanford = rk.stanford()
rk.explore(
    stanford,
    layers="compare",
    compare=lambda q: basic_jacobian(stanford.frames(q), stanford.prismatic),
)

# %% tags=["standard"]
stanford = rk.stanford(convention="standard")
rk.explore(
    stanford,
    layers="compare",
    compare=lambda q: basic_jacobian(stanford.frames(q), stanford.prismatic),
)

# %% [markdown]
# ## 5. As the hand sees it (2 points)
#
# *Lecture: [Other axes](../lectures/03_explicit_form.ipynb#Other-axes)*
#
# Write `in_tool_axes(J, T_0e)`. It takes the tool's 6×$n$ Jacobian in base axes and the tool's 4×4
# pose, both arrays. Return the 6×$n$ Jacobian of the same point in **tool axes**.


# %%
def in_tool_axes(J, T_0e):
    # BEGIN SOLUTION
    R_e0 = T_0e[:3, :3].T
    return np.vstack([R_e0 @ J[:3], R_e0 @ J[3:]])
    # END SOLUTION


# %%
lab.check("in_tool_axes", in_tool_axes)

# %% [markdown] tags=["solution"]
# **Why.** Going *to* the tool's axes takes $R_{e0} = R_{0e}^T$, for $v$ and for $\omega$ alike. A
# velocity is not a point, so the translation in $T_{0e}$ plays no part.

# %% [markdown]
# ## 6. Predict: bolt on a drill (1 point)
#
# *Lecture: [Another point: from wrist to tool](../lectures/03_explicit_form.ipynb#Another-point:-from-wrist-to-tool)*
#
# The Stanford arm (RRPRRR) stands in a general pose. You bolt on a drill, which moves the tool's
# origin from the wrist centre to a point that lies on no joint's axis. Which entries of the Jacobian,
# in base axes, change?
#
# - **(a)** $J_v$ in every column, and none of $J_\omega$.
# - **(b)** $J_v$ in every column but the third, and none of $J_\omega$.
# - **(c)** Both $J_v$ and $J_\omega$, in every column but the third.
# - **(d)** $J_v$ in the three wrist columns only.

# %%
longer_tool = "b"  # SOLUTION

# %%
lab.check("longer_tool", longer_tool)

# %% [markdown] tags=["solution"]
# **Why.** $O_e$ appears only in the lever arms of the turning joints, and it appears in all of them.
# The slider moves every point of the hand alike, and $\omega$ is the same all over a rigid body.

# %% [markdown]
# ## 7. From wrist to tool (2 points)
#
# *Lecture: [Another point: from wrist to tool](../lectures/03_explicit_form.ipynb#Another-point:-from-wrist-to-tool)*
#
# Write `wrist_to_tool(J_n, T_0n, T_ne)`. `J_n` is the 6×$n$ Jacobian of the last link's origin $O_n$,
# in base axes. The other two are 4×4 arrays: that link's pose in the base, and the tool's pose on that
# link. Return the 6×$n$ Jacobian of the tool's origin, in **base axes**.


# %%
def wrist_to_tool(J_n, T_0n, T_ne):
    # BEGIN SOLUTION
    p = T_0n[:3, :3] @ T_ne[:3, 3]
    J_v, J_omega = J_n[:3], J_n[3:]
    return np.vstack([J_v - rk.skew(p) @ J_omega, J_omega])
    # END SOLUTION


# %%
lab.check("wrist_to_tool", wrist_to_tool)

# %% [markdown] tags=["solution"]
# **Why.** $T_{ne}$ holds the offset in the link's axes, and the formula needs it in those of $J_n$. It is
# a vector between two points, so it takes the rotation of $T_{0n}$ but not the translation. How the tool
# is *turned* on the link does not matter, since the answer stays in base axes.

# %% [markdown]
# ## 8. Find and mend two slips (2 points)
#
# *Lecture: [Break it: leave out the transpose](../lectures/03_explicit_form.ipynb#Break-it:-leave-out-the-transpose)*
#
# Propagation leaves you with the Jacobian `J` of $O_n$ in the **axes of $\{n\}$**. The tool's offset `p`
# is in those axes too, and `R` is $R_{0n}$. This function should change the point and the axes with one
# 6×6 matrix, and return the tool's 6×$n$ Jacobian in **base axes**.
#
# It works on a planar arm, but two of its four blocks are wrong. Mend them where they stand.


# %%
def both_at_once(J, R, p):
    # BEGIN SOLUTION
    top = [R, -R @ rk.skew(p)]
    bottom = [np.zeros((3, 3)), R]
    # STARTER
    # top = [R, -R @ rk.skew(p) @ R.T]
    # bottom = [np.zeros((3, 3)), np.eye(3)]
    # END SOLUTION
    return np.block([top, bottom]) @ J


# %%
lab.check("both_at_once", both_at_once)

# %% [markdown] tags=["solution"]
# **Why.** Move the point first, while everything is in the axes of $\{n\}$, and then rotate both halves:
#
# $$\begin{bmatrix} R & 0 \\ 0 & R \end{bmatrix} \begin{bmatrix} I & -S(p) \\ 0 & I \end{bmatrix} = \begin{bmatrix} R & -R\,S(p) \\ 0 & R \end{bmatrix}.$$
#
# The $R^T$ of $R\,S(p)\,R^T$ is there to bring a base-axes $\omega$ into the link's axes. This $\omega$
# is in them already. Do not memorise where the transposes go: ask what each block is handed.

# %% [markdown]
# ## 9. Any spot on a UR5 (4 points)
#
# *Lecture: [The column rule](../lectures/03_explicit_form.ipynb#The-column-rule)*
#
# To keep a robot clear of a wall, you need the Jacobian of whichever spot is nearest to it, and that
# may be on the elbow. The UR5's frames, like those of many real arms, are in **standard** DH.
#
# Write `point_jacobian(arm, q, link, point)`, for any arm in standard DH, sliders included. The spot is
# fixed to link number `link`, from 1 to `arm.n`. The array `point` holds its three coordinates in that
# link's frame, whose pose is `arm.frames(q)[link]`. Return the 6×`arm.n` Jacobian, in base axes, that
# gives the spot's velocity and its link's angular velocity. `arm.prismatic` says which joints slide.


# %%
def point_jacobian(arm, q, link, point):
    # BEGIN SOLUTION
    frames, J = arm.frames(q), np.zeros((6, arm.n))
    spot = (frames[link] @ [*point, 1])[:3]
    for j in range(link):  # Column j is joint j + 1, which acts along the Z of frame j.
        Z, O = frames[j][:3, 2], frames[j][:3, 3]
        J[:, j] = [*Z, 0, 0, 0] if arm.prismatic[j] else [*np.cross(Z, spot - O), *Z]
    return J
    # END SOLUTION


# %%
lab.check("point_jacobian", point_jacobian)

# %% [markdown]
# A wall stands ahead of the robot, along $+X$, so the first row of $J$ is what counts. In this motion the
# hand draws back from the wall. Is the whole arm drawing back?


# %%
@lab.demo
def hand_and_elbow(point_jacobian):
    ur5, q = rk.ur5(), np.radians([180, -60, 100, -40, 90, 0])
    q_dot = np.array([0, 0.5, 0.5, 0, 0, 0])
    for name, link, point in [("hand", 6, [0, 0, 0.1]), ("elbow", 2, [0, 0, 0.13])]:
        J = point_jacobian(ur5, q, link, np.array(point))
        print(f"{name} vx = {J[0] @ q_dot:+.2f} m/s")


# %% [markdown] tags=["solution"]
# **Why.** The column rule never cared that $O_e$ was a tool: any point of the rigid body beyond the joint
# will do. The spot is beyond joints 1 to `link` only, so the later columns are zero. In standard DH each
# joint sits on the frame before its own, so joint 1 uses the base frame itself.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
