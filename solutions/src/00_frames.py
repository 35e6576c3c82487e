# %% [markdown]
# # Lab 00: Frames and forward kinematics
#
# You will chain and invert transforms, write forward kinematics for any arm, read a DH table off a
# drawing, and end by translating a real robot's data sheet from one DH convention to the other.
# It takes about two hours and needs [lecture 00](../lectures/00_frames.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("four_moves")`, with the
# exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.

# %% [markdown] tags=["modified"]
# Angles are in radians, lengths are in metres and tables are in modified DH, unless an exercise
# says otherwise. You may use `rk.rot_x`, `rk.rot_z` and `rk.transform` anywhere. The first two
# are 3×3; `rk.transform(rotation=R, translation=p)` makes a 4×4, and needs those names. Inside your
# functions, do not use `rk.Arm`, `arm.pose` or `arm.frames`, but do test yourself against them.

# %% [markdown] tags=["standard"]
# Angles are in radians, lengths are in metres and tables are in standard DH, unless an exercise
# says otherwise. You may use `rk.rot_x`, `rk.rot_z` and `rk.transform` anywhere. The first two
# are 3×3; `rk.transform(rotation=R, translation=p)` makes a 4×4, and needs those names. Inside your
# functions, do not use `rk.Arm`, `arm.pose` or `arm.frames`, but do test yourself against them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("00_frames", student="")
lab

# %% [markdown]
# ## 1. Predict: four moves (1 point)
#
# *Lecture: [Four numbers for a link](../lectures/00_frames.ipynb#Four-numbers-for-a-link)*
#
# A frame's pose in the base is $T = R_z(90°)\,D_x(2)\,R_x(90°)\,D_z(1)$. Where is its origin, in
# base axes?
#
# - **(a)** $(2, 0, 1)$
# - **(b)** $(0, 2, 1)$
# - **(c)** $(1, 2, 0)$
# - **(d)** $(-1, 2, 0)$
#
# Decide with your right hand and no computer. Give the letter in quotes, like `"a"`.

# %%
four_moves = "c"  # SOLUTION

# %%
lab.check("four_moves", four_moves)

# %% [markdown] tags=["solution"]
# **Why.** The first turn points the frame's $X$ along $Y_0$, so the first slide ends at $(0, 2, 0)$.
# A positive quarter turn about $Y_0$ then tips $Z$ from the vertical over to $X_0$, and the last
# slide adds $(1, 0, 0)$.

# %% [markdown]
# ## 2. One frame seen from another (2 points)
#
# *Lecture: [Transforms](../lectures/00_frames.ipynb#Transforms)*
#
# You know the poses of a gripper $\{a\}$ and of a cup $\{b\}$, both in the base frame. Write
# `relative_pose(T_0a, T_0b)`. It takes two 4×4 arrays and returns the 4×4 array $T_{ab}$, the cup's
# pose as the gripper sees it. Try to do it without `np.linalg.inv`.


# %%
def relative_pose(T_0a, T_0b):
    # BEGIN SOLUTION
    R, p = T_0a[:3, :3], T_0a[:3, 3]
    T_a0 = rk.transform(rotation=R.T, translation=-R.T @ p)
    return T_a0 @ T_0b
    # END SOLUTION


# %%
lab.check("relative_pose", relative_pose)

# %% [markdown] tags=["solution"]
# **Why.** $T_{ab} = T_{a0}\,T_{0b}$, so that the inner letters match. The way from $\{a\}$ back to the
# base's origin is $-p$, but that is in base axes, and $T_{a0}$ needs it in those of $\{a\}$: $-R^Tp$.

# %% [markdown]
# ## 3. Where is your cup? (2 points)
#
# *Lecture: [Forward kinematics: the planar 3R](../lectures/00_frames.ipynb#Forward-kinematics:-the-planar-3R)*
#
# The next cell gives you a planar 2R with lengths `l1`, `l2`, standing at the angles `q1`, `q2` in
# **degrees**. Its tool frame is at the end of link 2, with $X_e$ along that link. A camera there
# sees a cup at (`x`, `y`), in the tool frame.
#
# Set `cup_position` to the cup's two coordinates in the base frame, in **millimetres**, to 1
# decimal. Use a calculator or code: the numbers are `given.l1`, `given.q1` and so on.

# %%
given = lab.numbers("cup_position")
given

# %%
# BEGIN SOLUTION
R_01, R_0e = rk.rot_z(np.radians(given.q1)), rk.rot_z(np.radians(given.q1 + given.q2))
tip = R_01 @ [given.l1, 0, 0] + R_0e @ [given.l2, 0, 0]
cup_position = 1000 * (tip + R_0e @ [given.x, given.y, 0])[:2]
# END SOLUTION

# %%
lab.check("cup_position", cup_position)

# %% [markdown] tags=["solution"]
# **Why.** The camera measures along its own axes, which are turned by $\theta_1 + \theta_2$. So its
# reading is rotated first, and only then added to the tip's position. That is all that $T_{0e}$ does
# to a point.

# %% [markdown] tags=["modified"]
# ## 4. Find and mend two slips (2 points)
#
# *Lecture: [Break it: the other convention](../lectures/00_frames.ipynb#Break-it:-the-other-convention)*
#
# This function should return the 4×4 link matrix of the **standard** convention,
# $R_z(\theta)\,D_z(d)\,D_x(a)\,R_x(\alpha)$, for four numbers. Two entries were copied wrongly.
# Find them, and mend them where they stand.


# %% [markdown] tags=["standard"]
# ## 4. Find and mend two slips (2 points)
#
# *Lecture: [Four numbers for a link](../lectures/00_frames.ipynb#Four-numbers-for-a-link)*
#
# This function should return the 4×4 link matrix,
# $R_z(\theta)\,D_z(d)\,D_x(a)\,R_x(\alpha)$, for four numbers. Two entries were copied wrongly.
# Find them, and mend them where they stand.


# %%
def standard_link(alpha, a, d, theta):
    ca, sa, ct, st = np.cos(alpha), np.sin(alpha), np.cos(theta), np.sin(theta)
    # BEGIN SOLUTION
    row_x = [ct, -st * ca, st * sa, a * ct]
    row_y = [st, ct * ca, -ct * sa, a * st]
    row_z = [0, sa, ca, d]
    # STARTER
    # row_x = [ct, -st * ca, st * sa, alpha * ct]
    # row_y = [st, ct * ca, ct * sa, a * st]
    # row_z = [0, sa, ca, d]
    # END SOLUTION
    return np.array([row_x, row_y, row_z, [0, 0, 0, 1]])


# %%
lab.check("standard_link", standard_link)

# %% [markdown] tags=["solution"]
# **Why.** Both slips can be found without the right matrix to hand. The last column is a position,
# so the angle $\alpha$ has no business there as a length: it should be $a$. And column 3 was not at
# right angles to column 1. Their dot product was $2\,s_\theta\,c_\theta\,s_\alpha$, so a sign was lost.

# %% [markdown]
# ## 5. A loader, in symbols (2 points)
#
# *Lecture: [Forward kinematics: the planar 3R](../lectures/00_frames.ipynb#Forward-kinematics:-the-planar-3R)*
#
# A loading arm has this table. Its tool frame is parallel to $\{3\}$, with its origin at
# $(0, l_3, 0)$ in $\{3\}$.

# %% [markdown] tags=["modified"]
# | $i$ | $\alpha_{i-1}$ | $a_{i-1}$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 0 | 0 | 0 | $q_1$ |
# | 2 | 90° | $l_1$ | 0 | $q_2$ |
# | 3 | 90° | $l_2$ | $d_3$ | 0 |

# %% [markdown] tags=["standard"]
# | $i$ | $\alpha_i$ | $a_i$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 90° | $l_1$ | 0 | $q_1$ |
# | 2 | 90° | $l_2$ | 0 | $q_2$ |
# | 3 | 0 | 0 | $d_3$ | 0 |

# %% [markdown]
# Set `T_loader` to the 4×4 pose $T_{0e}$, as a SymPy matrix in the symbols below. The rotation and
# the position earn a point each. It need not be simplified, and `rk.show` will typeset it for you.

# %% tags=["modified"]
l1, l2, l3, q1, q2, d3 = sp.symbols("l1 l2 l3 q1 q2 d3")

# BEGIN SOLUTION
twist = sp.Matrix([[1, 0, 0], [0, 0, -1], [0, 1, 0]])  # A quarter turn about X.
T_01 = rk.transform(rotation=rk.rot_z(q1))
T_12 = rk.transform(rotation=twist @ rk.rot_z(q2), translation=[l1, 0, 0])
T_23 = rk.transform(rotation=twist, translation=[l2, -d3, 0])
T_loader = T_01 @ T_12 @ T_23 @ rk.transform(translation=[0, l3, 0])
# END SOLUTION

# %% tags=["standard"]
l1, l2, l3, q1, q2, d3 = sp.symbols("l1 l2 l3 q1 q2 d3")

# BEGIN SOLUTION
twist = rk.transform(rotation=rk.rot_x(sp.pi / 2))
T_01 = rk.transform(rotation=rk.rot_z(q1)) @ rk.transform(translation=[l1, 0, 0]) @ twist
T_12 = rk.transform(rotation=rk.rot_z(q2)) @ rk.transform(translation=[l2, 0, 0]) @ twist
T_23 = rk.transform(translation=[0, 0, d3])
T_loader = T_01 @ T_12 @ T_23 @ rk.transform(translation=[0, l3, 0])
# END SOLUTION

# %%
lab.check("T_loader", T_loader)

# %% tags=["solution"]
rk.show(T_loader, name="T_{0e}")

# %% [markdown] tags=["solution", "modified"]
# **Why.** Each row gives one factor, and the tool comes last. In $T_{23}$ the slide comes after the
# twist, which has laid $Z_3$ along $-Y_2$: hence $-d_3$. As a check, the terms in $d_3$ in the last
# column are $d_3$ times column 3, the direction of sliding.

# %% [markdown] tags=["solution", "standard"]
# **Why.** Each row gives one factor, and the tool comes last. In each factor the turn about $Z$ comes
# first and the twist comes last, so $T_{23}$ is only a slide along $Z_2$. As a check, the terms in $d_3$
# in the last column are $d_3$ times column 3, the direction of sliding.

# %% [markdown]
# ## 6. Forward kinematics of any arm (4 points)
#
# *Lecture: [Four numbers for a link](../lectures/00_frames.ipynb#Four-numbers-for-a-link)*
#
# Write `tool_pose(table, prismatic, tool, q)` with NumPy. It returns the 4×4 array $T_{0e}$ of an
# arm with $n \ge 1$ joints.

# %% [markdown] tags=["modified"]
# - `table` is an $n$×4 array. Its rows are $(\alpha_{i-1}, a_{i-1}, d_i, \theta_i)$ **at $q = 0$**.
#   Any entry may be nonzero.
# - `prismatic` holds $n$ values: `True` where a joint slides, and `False` where it turns.
# - `tool` is the 4×4 array $T_{ne}$.
# - `q` holds the $n$ joint coordinates. Each is added to the entry that its joint changes.


# %% [markdown] tags=["standard"]
# - `table` is an $n$×4 array. Its rows are $(\alpha_i, a_i, d_i, \theta_i)$ **at $q = 0$**.
#   Any entry may be nonzero.
# - `prismatic` holds $n$ values: `True` where a joint slides, and `False` where it turns.
# - `tool` is the 4×4 array $T_{ne}$.
# - `q` holds the $n$ joint coordinates. Each is added to the entry that its joint changes.


# %% tags=["modified"]
def tool_pose(table, prismatic, tool, q):
    # BEGIN SOLUTION
    T = np.eye(4)
    for (alpha, a, d, theta), slides, q_i in zip(table, prismatic, q, strict=True):
        d, theta = (d + q_i, theta) if slides else (d, theta + q_i)
        along_x = rk.transform(rotation=rk.rot_x(alpha), translation=[a, 0, 0])
        along_z = rk.transform(rotation=rk.rot_z(theta), translation=[0, 0, d])
        T = T @ along_x @ along_z
    return T @ tool
    # END SOLUTION


# %% tags=["standard"]
def tool_pose(table, prismatic, tool, q):
    # BEGIN SOLUTION
    T = np.eye(4)
    for (alpha, a, d, theta), slides, q_i in zip(table, prismatic, q, strict=True):
        d, theta = (d + q_i, theta) if slides else (d, theta + q_i)
        along_x = rk.transform(rotation=rk.rot_x(alpha), translation=[a, 0, 0])
        along_z = rk.transform(rotation=rk.rot_z(theta), translation=[0, 0, d])
        T = T @ along_z @ along_x
    return T @ tool
    # END SOLUTION


# %%
lab.check("tool_pose", tool_pose)

# %% [markdown] tags=["solution"]
# **Why.** After $i$ rounds of the loop, `T` is $T_{0i}$. Each new link is described in the frame that
# we have reached, so it multiplies on the right. A turn about an axis and a slide along the same axis
# do not disturb each other, so one `rk.transform` can make both.

# %% [markdown]
# ## 7. Predict: which choices are yours? (1 point)
#
# *Lecture: [Frames for the Stanford arm](../lectures/00_frames.ipynb#Frames-for-the-Stanford-arm)*
#
# You have a valid set of DH frames for an arm. After which of these changes to a middle frame $\{i\}$
# is it **still valid**, once you have worked out the table again? Give every such letter, like `"ab"`.

# %% [markdown] tags=["modified"]
# - **(a)** Reverse $X_i$, where $Z_i$ and $Z_{i+1}$ meet.
# - **(b)** Slide $O_i$ along $Z_i$, where $Z_i$ and $Z_{i+1}$ neither meet nor are parallel.
# - **(c)** Turn $X_i$ by 30° about $Z_i$, where $Z_i$ and $Z_{i+1}$ meet at right angles.
# - **(d)** Slide $O_i$ along $Z_i$, where $Z_i$ and $Z_{i+1}$ are parallel.

# %% [markdown] tags=["standard"]
# - **(a)** Reverse $X_i$, where $Z_{i-1}$ and $Z_i$ meet.
# - **(b)** Slide $O_i$ along $Z_i$, where $Z_{i-1}$ and $Z_i$ neither meet nor are parallel.
# - **(c)** Turn $X_i$ by 30° about $Z_i$, where $Z_{i-1}$ and $Z_i$ meet at right angles.
# - **(d)** Slide $O_i$ along $Z_i$, where $Z_{i-1}$ and $Z_i$ are parallel.

# %%
free_choices = "ad"  # SOLUTION

# %%
lab.check("free_choices", free_choices)

# %% [markdown] tags=["solution", "modified"]
# **Why.** Axes that meet have one common normal, which may point either way. Parallel axes have one at
# every height. Skew axes have just one, so in (b) $X_i$ would miss $Z_{i+1}$. In (c) it would no longer
# be at right angles to $Z_{i+1}$.

# %% [markdown] tags=["solution", "standard"]
# **Why.** Axes that meet have one common normal, which may point either way. Parallel axes have one at
# every height. Skew axes have just one, so in (b) $X_i$ would miss $Z_{i-1}$. In (c) it would no longer
# be at right angles to $Z_{i-1}$.

# %% [markdown]
# ## 8. Read a table off a drawing (4 points)
#
# *Lecture: [Frames for the Stanford arm](../lectures/00_frames.ipynb#Frames-for-the-Stanford-arm)*
#
# This RRPR arm is drawn at $q = 0$. Every bar is parallel to one of the base's axes. Each dashed
# arrow shows a joint's positive direction: slide along it, or turn about it by the right-hand rule.
#
# ![An RRPR arm. From the origin it rises l1 along Z0, which is axis 1, then runs l2 along X0 to joint 2, whose axis points along minus Y0. It runs l3 along Y0, rises l4, and runs l5 along X0, which is the direction of the sliding joint 3. It then drops l6 to the tip, along axis 4, which points down.](../exercises/00_drawn_arm.svg)
#
# Assign frames, with $\{0\}$ as drawn and $O_4$ at the tip. Set `drawn_table` to your table at $q = 0$:
# a list of four rows `[alpha, a, d, theta]`, in that order, in **degrees** and metres. Your own lengths are
# in the next cell, as `given.l1` to `given.l6`.
#
# **Any valid table passes.** The checker looks only at where your table puts the axes and the tip.
# Of a slider's axis only the direction counts.

# %%
given = lab.numbers("drawn_table")
given

# %% tags=["modified"]
# BEGIN SOLUTION
drawn_table = [
    [0, 0, given.l1, 0],
    [90, given.l2, -given.l3, 90],
    [90, given.l4, given.l5, 90],
    [-90, 0, given.l6, 0],
]
# END SOLUTION

# %% tags=["standard"]
# BEGIN SOLUTION
drawn_table = [
    [90, given.l2, given.l1, 0],
    [90, given.l4, -given.l3, 90],
    [-90, 0, given.l5, 90],
    [0, 0, given.l6, 0],
]
# END SOLUTION

# %%
lab.check("drawn_table", drawn_table)

# %% [markdown]
# Once you have four rows, this cell draws the arm that **your** table describes, at $q = 0$. Compare
# it with the drawing, and find the first frame that goes astray.


# %% tags=["modified"]
@lab.demo
def draw_my_table(drawn_table):
    kinds = [rk.Revolute, rk.Revolute, rk.Prismatic, rk.Revolute]
    rows = [
        kind(np.radians(alpha), a, d, np.radians(theta))
        for kind, (alpha, a, d, theta) in zip(kinds, drawn_table, strict=True)
    ]
    return rk.explore(rk.Arm.from_dh(rows), q=np.zeros(4), layers="frames", view=(-65, 20))


# %% tags=["standard"]
@lab.demo
def draw_my_table(drawn_table):
    kinds = [rk.Revolute, rk.Revolute, rk.Prismatic, rk.Revolute]
    rows = [
        kind(np.radians(alpha), a, d, np.radians(theta))
        for kind, (alpha, a, d, theta) in zip(kinds, drawn_table, strict=True)
    ]
    arm = rk.Arm.from_dh(rows, convention="standard")
    return rk.explore(arm, q=np.zeros(4), layers="frames", view=(-65, 20))


# %% [markdown] tags=["solution", "modified"]
# **Why.** Take the axes in pairs, and find each common normal.
#
# 1. Axes 1 and 2 are joined by the bar $l_2$. So $O_1$ is $l_1$ up the column, and $X_1 = X_0$.
# 2. A quarter turn about $X_1$ takes $Z_1$ to $Z_2 = -Y_0$. The normal from axis 2 to axis 3 is the
#    upright bar $l_4$, so $X_2$ points up, which is $+90°$ from $X_1$ about $Z_2$. Its foot lies $l_3$
#    *against* the arrow, so $d_2 = -l_3$.
# 3. A quarter turn about $X_2$ takes $Z_2$ to $Z_3 = X_0$. Axes 3 and 4 meet, $l_5$ along. We chose
#    $X_3 = -Y_0$, which is $+90°$ from $X_2$ about $Z_3$.
# 4. Turning $Z_3$ to point down takes $-90°$ about $X_3$. The tip is $l_6$ along, and $X_4$ is free.
#
# With $X_3 = +Y_0$, both $\theta_3$ and $\alpha_3$ change sign, and the table is just as good.

# %% [markdown] tags=["solution", "standard"]
# **Why.** Axis $i$ is $Z_{i-1}$. Take the axes in pairs, and find each common normal.
#
# 1. Axes 1 and 2 are joined by the bar $l_2$, which is $l_1$ up the column. So $X_1 = X_0$, and $O_1$ is
#    at joint 2. A quarter turn about $X_1$ takes $Z_0$ to $Z_1 = -Y_0$.
# 2. The normal from axis 2 to axis 3 is the upright bar $l_4$, so $X_2$ points up, which is $+90°$ from
#    $X_1$ about $Z_1$. Its foot lies $l_3$ *against* the arrow, so $d_2 = -l_3$. A quarter turn about
#    $X_2$ takes $Z_1$ to $Z_2 = X_0$.
# 3. Axes 3 and 4 meet, $l_5$ along. We chose $X_3 = -Y_0$, which is $+90°$ from $X_2$ about $Z_2$.
#    Turning $Z_2$ to point down takes $-90°$ about $X_3$.
# 4. The tip is $l_6$ along $Z_3$. No joint follows, so $\theta_4$ and $\alpha_4$ are free.
#
# With $X_3 = +Y_0$, both $\theta_3$ and $\alpha_3$ change sign, and the table is just as good.

# %% [markdown]
# ## 9. Translate a UR5's data sheet (3 points)
#
# *Lecture: [Break it: the other convention](../lectures/00_frames.ipynb#Break-it:-the-other-convention)*

# %% [markdown] tags=["modified"]
# The makers of the UR5 publish a **standard** DH table, and your `tool_pose` reads modified ones.

# %% [markdown] tags=["standard"]
# The makers of the UR5 publish a standard DH table, like ours. Suppose that your simulator reads only
# **modified** tables. You need just one fact about those: a modified row $(\alpha, a, d, \theta)$ makes the
# same four moves, but with the two on $X$ first. Its link matrix is $R_x(\alpha)\,D_x(a)\,R_z(\theta)\,D_z(d)$.

# %% [markdown]
# Write `to_modified(table)` for any arm of $n \ge 1$ revolute joints. `table` is an $n$×4 array of
# standard rows $(\alpha_i, a_i, d_i, \theta_i)$ at $q = 0$.
#
# Return an $(n + 1)$×4 array of **modified** rows, with the columns in the same order. The first $n$
# rows are the joints. The extra row has no joint: it is a fixed link to the flange, where a tool is
# bolted on. For every $q$, the product of your $n + 1$ links must equal that of the $n$ standard
# ones. Any table that does so passes.


# %%
def to_modified(table):
    # BEGIN SOLUTION
    rows = np.zeros((len(table) + 1, 4))
    rows[1:, :2] = table[:, :2]  # Each twist and length opens the next row.
    rows[:-1, 2:] = table[:, 2:]
    return rows
    # END SOLUTION


# %%
lab.check("to_modified", to_modified)

# %% [markdown]
# Now try it on the real table. How far would the flange be from its true place if you had not translated?


# %%
@lab.demo
def translate_the_ur5(to_modified):
    ur5, q = rk.ur5(), np.radians([30, -60, 80, -20, 45, 10])
    sheet = np.array([[row.alpha, row.a, row.d, row.theta] for row in ur5.dh])
    for name, table in [("as printed", sheet), ("translated", to_modified(sheet))]:
        arm = rk.Arm.from_dh([rk.Revolute(*row) for row in table], convention="modified")
        flange = arm.pose(np.append(q, 0)[: arm.n])[:3, 3]  # The extra row stays at 0.
        print(f"{name}: {1000 * np.linalg.norm(flange - ur5.pose(q)[:3, 3]):.0f} mm out")


# %% [markdown] tags=["solution"]
# **Why.** Write $Z_i$ for a row's two moves on the $Z$ axis, and $X_i$ for its two on $X$. The standard
# product is $(Z_1 X_1)(Z_2 X_2) \cdots (Z_n X_n)$. Move the brackets, and the same product is
# $(Z_1)(X_1 Z_2) \cdots (X_{n-1} Z_n)(X_n)$, which is a string of modified links. The two conventions
# make the same moves, and only pause at different places to name a frame.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
