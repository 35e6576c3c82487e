# %% [markdown]
# # 00 Frames and forward kinematics
#
# **You need** matrix products, sines and cosines, and a little Python.
#
# **Afterwards you can** chain rotations and translations, fix frames to an arm's links, write down
# its Denavit-Hartenberg table, and compute where its hand is. About 60 minutes.
#
# Run each cell with **Shift+Enter**. Lengths are in metres, and angles in code are in radians.

# %%
import numpy as np
import sympy as sp
from IPython.display import display

import robokit as rk

# %% [markdown]
# ## A puzzle: where did two numbers go?
#
# To place one rigid body relative to another takes six numbers: three for where it is, and three
# for how it is turned. Yet a robot's data sheet gives just **four** numbers for each link, however
# bent or twisted that link may be. From those four you can find the hand exactly.
#
# How can four be enough? To see, we first need a good way to write down "where, and how turned".

# %% [markdown]
# ## Rotations
#
# A **frame** is an origin with three unit axes $X$, $Y$, $Z$ at right angles, where
# $Z = X \times Y$. We glue one to every body. To say how a frame $\{B\}$ is turned relative to
# $\{A\}$, write its three axes, as $\{A\}$ sees them, as the **columns** of a matrix $R_{AB}$.
#
# Turn a frame by $\theta$ about $Z$. Positive is the way your right hand's fingers curl when the
# thumb points along the axis. With $c_\theta$ for $\cos\theta$ and $s_\theta$ for $\sin\theta$, the
# new $X$ is $(c_\theta, s_\theta, 0)$, and that is column 1. A turn about $X$ works the same way:
#
# $$R_z(\theta) = \begin{bmatrix} c_\theta & -s_\theta & 0 \\ s_\theta & c_\theta & 0 \\ 0 & 0 & 1 \end{bmatrix}, \qquad R_x(\alpha) = \begin{bmatrix} 1 & 0 & 0 \\ 0 & c_\alpha & -s_\alpha \\ 0 & s_\alpha & c_\alpha \end{bmatrix}.$$
#
# About $Y$ the minus sign is in the other corner: $R_y(\beta)$ has the columns $(c_\beta, 0, -s_\beta)$,
# $(0, 1, 0)$ and $(s_\beta, 0, c_\beta)$.
#
# Write ${}^Bv$ for a vector's components along the axes of $\{B\}$. They say how much of each
# column to take, so ${}^Av = R_{AB}\,{}^Bv$. The columns are unit vectors at right angles, so
# $R^TR = I$: **the transpose is the way back**.
#
# In NumPy, `@` is the matrix product (`*` multiplies entry by entry), and `.T` is the transpose.
# `rk.show` typesets a result.

# %%
R_a_b = rk.rot_z(np.radians(90))
v_b = np.array([2, 0, 1])
rk.show(R_a_b @ v_b, name="{}^Av")

# %% [markdown]
# ## Transforms
#
# Now let the origin of $\{B\}$ stand at $p$. A *point* must be turned and then shifted:
# ${}^Ar = R_{AB}\,{}^Br + p$. Give the point a fourth coordinate, always 1, and both steps become
# one product with a 4×4 **homogeneous transform**, also called the **pose** of $\{B\}$ in $\{A\}$:
#
# $$\begin{bmatrix} {}^Ar \\ 1 \end{bmatrix} = T_{AB} \begin{bmatrix} {}^Br \\ 1 \end{bmatrix}, \qquad T_{AB} = \begin{bmatrix} R_{AB} & p \\ 0 & 1 \end{bmatrix}.$$
#
# Transforms chain when their inner letters match: $T_{AC} = T_{AB}\,T_{BC}$. Read from left to
# right, each factor is a move along the axes that the moves before it have left you with.
#
# **Predict.** You face along $X$. Do "turn left, then walk 2 m" and "walk 2 m, then turn left" end
# in the same place?
#
# <details><summary>Answer</summary>
#
# No: at $(0, 2, 0)$ and at $(2, 0, 0)$. The order of a product matters.
#
# </details>

# %% [markdown]
# NumPy counts from 0, and `:3` means "the first three". So `T[:3, :3]` is $R$ and `T[:3, 3]` is $p$.

# %%
turn, walk = rk.transform(rotation=R_a_b), rk.transform(translation=[2, 0, 0])
T_a_b = turn @ walk
display(rk.show(T_a_b, name=r"\text{turn, then walk}"))
rk.show(walk @ turn, name=r"\text{walk, then turn}")

# %% [markdown]
# To go back, solve for the other point: ${}^Br = R^T\,{}^Ar - R^Tp$. So the inverse $T_{BA}$ has the
# rotation $R^T$ and the translation $-R^Tp$. It is *not* the transpose of $T_{AB}$.

# %% tags=["guard"]
assert np.allclose([T_a_b[:3, 3], (walk @ turn)[:3, 3]], [[0, 2, 0], [2, 0, 0]])
assert np.allclose(np.linalg.inv(T_a_b)[:3], np.column_stack([R_a_b.T, -R_a_b.T @ [0, 2, 0]]))
c, s = np.cos(0.7), np.sin(0.7)
assert np.allclose(rk.rot_z(0.7), [[c, -s, 0], [s, c, 0], [0, 0, 1]])
assert np.allclose(rk.rot_y(0.7).T, [[c, 0, -s], [0, 1, 0], [s, 0, c]])
assert np.allclose(rk.rot_x(0.7), [[1, 0, 0], [0, c, -s], [0, s, c]])

# %% [markdown]
# ## Joints
#
# An arm is a chain of links, from the fixed base (link 0) out to link $n$. Joint $i$ moves link $i$.
# It is **revolute** (R) if it turns about its axis by an angle $\theta_i$, and **prismatic** (P) if
# it slides along its axis by a length $d_i$. To treat both alike, let $\varepsilon_i$ be 0 for a
# revolute joint and 1 for a prismatic one. The **joint coordinate** is then
#
# $$q_i = (1 - \varepsilon_i)\,\theta_i + \varepsilon_i\,d_i .$$
#
# Here is Victor Scheinman's Stanford arm, an RRPRRR: a waist, a shoulder, a sliding boom, and a
# wrist of three joints. Move the sliders, and drag the picture to look round it.
# **Which joints move the end of the boom? Which neighbouring axes meet?**

# %%
rk.explore(rk.stanford(), layers="dimensions", labels={0.154: "d₂"}, poses={})

# %% [markdown]
# Only the first three joints move that point. The last three axes all pass through it, so it is
# called the **wrist centre**. And every axis meets the next one, which will keep our numbers simple.

# %% [markdown]
# ## Four numbers for a link
#
# The shape of the metal does not matter. All that a link does is hold two joint axes apart, and any
# two lines in space have a **common normal**: a line that meets both at right angles. Denavit and
# Hartenberg (DH) built their frames on it.

# %% [markdown] tags=["modified"]
# 1. Put $Z_i$ along the axis of joint $i$, pointing so that the joint's motion is positive.
# 2. Put $X_i$ along the common normal from $Z_i$ to $Z_{i+1}$. If they meet, take either direction
#    at right angles to both. If they are parallel, take any common normal.
# 3. The origin $O_i$ is where $X_i$ meets $Z_i$.
# 4. The ends are free. Unless you are given $\{0\}$, let it equal $\{1\}$ at $q_1 = 0$. $X_n$ may
#    be any direction at right angles to $Z_n$.
#
# Four moves now take frame $\{i-1\}$ onto frame $\{i\}$:
#
# | | move | until |
# |---|---|---|
# | twist $\alpha_{i-1}$ | turn about $X_{i-1}$ | $Z$ is parallel to $Z_i$ |
# | length $a_{i-1}$ | slide along $X_{i-1}$ | the origin is on $Z_i$ |
# | angle $\theta_i$ | turn about $Z_i$ | $X$ is parallel to $X_i$ |
# | offset $d_i$ | slide along $Z_i$ | the origin is at $O_i$ |
#
# That solves the puzzle. The frames are not placed at will: $X_{i-1}$ *meets* $Z_i$, and does so
# *at right angles*. Those two conditions use up two of the six numbers.

# %% [markdown] tags=["standard"]
# We use **standard** DH. Link $i$ runs from joint $i$ to joint $i+1$. Its frame $\{i\}$ is fixed at its **far** end,
# on the axis of joint $i+1$. So joint $i$ acts along the $Z$ axis of the frame *before*.
#
# 1. Put $Z_{i-1}$ along the axis of joint $i$, pointing so that the joint's motion is positive.
# 2. Put $X_i$ along the common normal from $Z_{i-1}$ to $Z_i$.
# 3. The origin $O_i$ is where $X_i$ meets $Z_i$. Then $Y_i = Z_i \times X_i$.

# %% [markdown] tags=["standard"]
# Four moves now take frame $\{i-1\}$ onto frame $\{i\}$. Each turn is signed by the right-hand rule, and a slide
# against its axis is negative.
#
# | | move | until |
# |---|---|---|
# | angle $\theta_i$ | turn about $Z_{i-1}$ | $X$ points the same way as $X_i$ |
# | offset $d_i$ | slide along $Z_{i-1}$ | the origin is on the common normal |
# | length $a_i$ | slide along $X_i$ | the origin is at $O_i$ |
# | twist $\alpha_i$ | turn about $X_i$ | $Z$ points the same way as $Z_i$ |
#
# That solves the puzzle. The frames are not placed at will: $X_i$ *meets* $Z_{i-1}$, and does so
# *at right angles*. Those two conditions use up two of the six numbers.

# %% [markdown] tags=["modified"]
# List these four numbers, a row for each joint, and you have the arm's **DH table**.
# Play the four moves for the second link of this small arm. Then move joint 2.
# **Which of the four numbers does the joint change?**

# %% [markdown] tags=["standard"]
# List these four numbers, a row for each joint, and you have the arm's **DH table**. We write a row
# in the order $(\alpha_i, a_i, d_i, \theta_i)$. Books differ in that order, so read their headings.
#
# Play the four moves for the first link of this small arm. Then move joint 1.
# **Which of the four numbers does the joint change?**

# %% tags=["modified"]
rows = [rk.Revolute(), rk.Revolute(alpha=np.pi / 2, a=0.5, d=0.2)]
small_arm = rk.Arm.from_dh(rows, tool=rk.transform(translation=[0.3, 0, 0]))
rk.explore(small_arm, q=[0, np.pi / 2], layers="dh_steps", joint=2, view=(-50, 25))

# %% tags=["standard"]
rows = [rk.Revolute(alpha=np.pi / 2, a=0.5, d=0.2), rk.Revolute(a=0.3)]
small_arm = rk.Arm.from_dh(rows, convention="standard")
rk.explore(small_arm, q=[np.pi / 2, 0], layers="dh_steps", joint=1, view=(40, 25))

# %% [markdown] tags=["modified"]
# Only $\theta_2$. For a prismatic joint it would be $d_2$. The other three are built into the metal.

# %% [markdown] tags=["standard"]
# Only $\theta_1$. For a prismatic joint it would be $d_1$. The other three are built into the metal.

# %% [markdown] tags=["standard"]
# ### Skew, meeting and parallel axes
#
# Rule 2 needs the common normal of two axes. They are **skew** if they neither meet nor are parallel. Here is one link
# of each kind, with its two joint axes dashed. **In which pictures do the rules leave you a choice of $X_1$?**

# %% tags=["standard"]
import matplotlib.pyplot as plt

kinds = {"skew": (-np.pi / 4, 0.5, 0.3), "meeting": (np.pi / 2, 0, 0.3), "parallel": (0, 0.5, 0)}
rest = [rk.Revolute(alpha=np.pi / 2, d=0.45), rk.Revolute(a=0.1)]  # The arm beyond link 1.
axes = plt.subplots(1, 3, figsize=(10, 3.8), layout="constrained")[1]
for ax, (kind, (alpha, a, d)) in zip(axes, kinds.items(), strict=True):
    arm = rk.Arm.from_dh([rk.Revolute(alpha=alpha, a=a, d=d), *rest], convention="standard")
    rk.plot(arm, [np.pi / 2, 0, 0], ax=ax, layers="dh_steps", joint=1, view=(35, 22), zoom=1.2)
    ax.set_title(kind)
plt.show()

# %% [markdown] tags=["standard"]
# In the second, $X_1$ could point the opposite way. In the third, it could be at any height.
#
# | $Z_{i-1}$ and $Z_i$ | $X_i$ | $O_i$ | in row $i$ |
# |---|---|---|---|
# | are skew | along the one common normal, towards $Z_i$ | where that normal meets $Z_i$ | $a_i$ is the distance between the axes |
# | meet | at right angles to both: $\pm Z_{i-1} \times Z_i$ | where they meet | $a_i = 0$ |
# | are parallel | along any common normal, towards $Z_i$ | anywhere on $Z_i$ | $\alpha_i$ is 0 or 180°, and you choose $d_i$ |
# | are one line | any direction at right angles to it | anywhere on it | the same, and $a_i = 0$ |
#
# Use each free choice to make an entry zero. For parallel axes, the normal through $O_{i-1}$ gives $d_i = 0$.
# A table is still valid if an $X_i$ points away from $Z_i$, as on some data sheets. Then $a_i$ is negative.

# %% [markdown] tags=["standard"]
# ### The first frame, the last frame, and sliders
#
# - **Frame $\{0\}$** is fixed to the base, with $Z_0$ along joint 1. Unless they are given, choose $O_0$ anywhere on that
#   axis, and $X_0$ in any direction at right angles to it.
# - **Frame $\{n\}$** has no next joint, so choose $Z_n$, usually parallel to $Z_{n-1}$. Put $O_n$ at the tool's tip. $X_n$ must still
#   meet $Z_{n-1}$ at right angles. If the tool's own frame cannot obey that, add a fixed transform $T_{ne}$ after the table.
# - **A slider** has $Z_{i-1}$ along its travel. Its variable is $d_i$, and $\theta_i$ is a constant, which need not be zero. Only the
#   direction of its axis matters, so you may move that line sideways, to meet a neighbouring axis.
# - **The pose $q = 0$** need not have $X_i$ parallel to $X_{i-1}$. If a turn of $+90°$ about $Z_{i-1}$ takes $X_{i-1}$ to $X_i$
#   there, the row has $\theta_i = q_i + 90°$.
#   In the same way, a slider may have $d_i = q_i + {}$a constant.

# %% tags=["guard", "standard"]
for alpha, a, d in kinds.values():
    T = rk.Arm.from_dh([rk.Revolute(alpha=alpha, a=a, d=d)], convention="standard").pose([0.9])
    X_1, _, Z_1, O_1 = T[:3].T
    assert np.allclose([X_1[2], X_1 @ Z_1], 0) and np.allclose(O_1 - a * X_1, [0, 0, d])
    assert np.allclose(np.cross([0, 0, 1], Z_1), np.sin(alpha) * X_1)

# %% [markdown] tags=["modified"]
# ### The link matrix
#
# With $D$ for a slide, the four moves are $T_{i-1,i} = R_x(\alpha)\,D_x(a)\,R_z(\theta)\,D_z(d)$.
# SymPy can multiply that out. It works with symbols as NumPy does with numbers, but it has its own
# `sp.Matrix`, `sp.cos` and `sp.pi`.


# %% [markdown] tags=["standard"]
# ### The link matrix
#
# With $D$ for a slide, the four moves are $T_{i-1,i} = R_z(\theta_i)\,D_z(d_i)\,D_x(a_i)\,R_x(\alpha_i)$.
# Many books call this matrix $A_i$.
# SymPy can multiply that out. It works with symbols as NumPy does with numbers, but it has its own
# `sp.Matrix`, `sp.cos` and `sp.pi`.


# %% tags=["modified"]
def link(alpha, a, d, theta):
    c, s = sp.cos(alpha), sp.sin(alpha)
    along_x = sp.Matrix([[1, 0, 0, a], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])
    c, s = sp.cos(theta), sp.sin(theta)
    along_z = sp.Matrix([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, d], [0, 0, 0, 1]])
    return along_x @ along_z


alpha, a, d, theta = sp.symbols("alpha a d theta")
rk.show(link(alpha, a, d, theta), name="T_{i-1,i}")


# %% tags=["standard"]
def link(alpha, a, d, theta):
    c, s = sp.cos(alpha), sp.sin(alpha)
    along_x = sp.Matrix([[1, 0, 0, a], [0, c, -s, 0], [0, s, c, 0], [0, 0, 0, 1]])
    c, s = sp.cos(theta), sp.sin(theta)
    along_z = sp.Matrix([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, d], [0, 0, 0, 1]])
    return along_z @ along_x


alpha, a, d, theta = sp.symbols("alpha a d theta")
rk.show(link(alpha, a, d, theta), name="T_{i-1,i}")

# %% [markdown] tags=["modified"]
# `.subs` puts values in for symbols. Here is the link that you just played. Its last column says
# that $O_2$ is 0.5 m along $X_1$ and 0.2 m along $-Y_1$, which is where the twist has left $Z_2$.

# %% [markdown] tags=["standard"]
# `.subs` puts values in for symbols. Here is the link that you played. Its last column says that $O_1$ is
# 0.2 m up $Z_0$ and 0.5 m along $Y_0$, which is where $\theta_1 = 90°$ has left $X_1$.

# %% tags=["modified"]
T_12 = link(alpha, a, d, theta).subs({alpha: sp.pi / 2, a: 0.5, d: 0.2, theta: sp.pi / 2})
rk.show(T_12, name="T_{12}")

# %% tags=["standard"]
T_01 = link(alpha, a, d, theta).subs({alpha: sp.pi / 2, a: 0.5, d: 0.2, theta: sp.pi / 2})
rk.show(T_01, name="T_{01}")

# %% tags=["guard", "modified"]
modified = [[0, -1, 0, 0.5], [0, 0, -1, -0.2], [1, 0, 0, 0], [0, 0, 0, 1]]
assert np.allclose([np.array(T_12, float), small_arm.frames([0, np.pi / 2])[2]], modified)

# %% tags=["guard", "standard"]
standard = [[0, 0, 1, 0], [1, 0, 0, 0.5], [0, 1, 0, 0.2], [0, 0, 0, 1]]
assert np.allclose([np.array(T_01, float), small_arm.frames([np.pi / 2, 0])[1]], standard)

# %% [markdown]
# ## Forward kinematics: the planar 3R
#
# **Forward kinematics** is the pose of the tool's frame $\{e\}$ as a function of $q$. Multiply the
# links from the base outwards, and end with the fixed transform from the last link to the tool:
#
# $$T_{0e} = T_{01}\,T_{12} \cdots T_{n-1,n}\,T_{ne}.$$

# %% [markdown] tags=["modified"]
# Take three revolute joints in a plane, with links $l_1$, $l_2$, $l_3$. Every $Z$ points out of the
# page, so $\alpha = d = 0$, and each $X$ runs along its link. Row $i$ holds the length *before*
# joint $i$, so $a = 0, l_1, l_2$, and $l_3$ is left for the tool. From now on, $s_1$ is
# $\sin\theta_1$ and $c_{12}$ is $\cos(\theta_1 + \theta_2)$. `sp.trigsimp` finds those sums of angles.

# %% [markdown] tags=["standard"]
# Take three revolute joints in a plane, with links $l_1$, $l_2$, $l_3$. The axes are parallel, so every $Z$ points out of the
# page and $\alpha = 0$. Keep every origin in the plane, so that $d = 0$. Then $O_0$ is at the shoulder, $O_1$ at the elbow,
# $O_2$ at the wrist and $O_3$ at the tip. Each $X_i$ continues link $i$ beyond its far end.

# %% tags=["standard"]
three_links = rk.planar(1, 0.8, 0.5, convention="standard")
rk.explore(three_links, q=np.radians([25, 45, 50]), layers="frames", poses={})

# %% [markdown] tags=["standard"]
# | $i$ | $\alpha_i$ | $a_i$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | 0 | $l_1$ | 0 | $q_1$ |
# | 2 | 0 | $l_2$ | 0 | $q_2$ |
# | 3 | 0 | $l_3$ | 0 | $q_3$ |
#
# Frame $\{3\}$ is already at the tip, so $T_{3e} = I$. From now on, $s_1$ is $\sin\theta_1$ and $c_{12}$ is
# $\cos(\theta_1 + \theta_2)$. `sp.trigsimp` finds those sums of angles.

# %% tags=["modified"]
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")
T_03 = link(0, 0, 0, q1) @ link(0, l1, 0, q2) @ link(0, l2, 0, q3)
T_0e = sp.trigsimp(T_03 @ link(0, l3, 0, 0))
rk.show(T_0e, name="T_{0e}")

# %% tags=["standard"]
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")
T_0e = sp.trigsimp(link(0, l1, 0, q1) @ link(0, l2, 0, q2) @ link(0, l3, 0, q3))
rk.show(T_0e, name="T_{0e}")

# %% [markdown] tags=["modified"]
# Trigonometry agrees: the tip is the sum of three links, and the tool's heading is
# $\theta_1 + \theta_2 + \theta_3$. The library builds this arm as `rk.planar(l1, l2, l3)`.

# %% [markdown] tags=["standard"]
# Trigonometry agrees: the tip is the sum of three links, and the tool's heading is
# $\theta_1 + \theta_2 + \theta_3$. The library builds this arm as `rk.planar(l1, l2, l3, convention="standard")`.
#
# **Write `convention="standard"` whenever you give the library a table, or use a link's frame.** Without it,
# `rk.planar` and `rk.stanford` put other frames on the links. The arm and its tool move in just the same way,
# so we leave it out where only that motion matters.

# %% tags=["guard"]
assert sp.expand(T_0e - rk.planar(l1, l2, l3).pose([q1, q2, q3]), trig=True).is_zero_matrix
for row, f in enumerate([sp.cos, sp.sin]):
    assert T_0e[row, 3] == l1 * f(q1) + l2 * f(q1 + q2) + l3 * f(q1 + q2 + q3)
    assert T_0e[row, 0] == f(q1 + q2 + q3)

# %% [markdown]
# ## Frames for the Stanford arm
#
# Picture it with every angle at zero: the boom points straight up, and the shoulder's axis lies
# along $Y_0$. Take the axes in pairs.

# %% [markdown] tags=["modified"]
# - **Waist and shoulder.** $Z_1$ is vertical and meets $Z_2$. So $O_1$ is that meeting point, and
#   $a_1 = 0$. We put $O_0$ there too, and not on the floor; a lower $\{0\}$ would make $d_1$ that
#   height. Choose $X_1$ along $X_0$. Tipping $Z_1$ over to $Y_0$ is a *negative* turn about it:
#   $\alpha_1 = -90°$.
# - **Shoulder and boom.** $Z_3$ runs up the boom, and meets $Z_2$ a distance $d_2$ from $O_1$. That
#   point is $O_2$. Keep $X_2$ parallel to $X_1$. Standing $Z$ up again takes $\alpha_2 = +90°$.
# - **Boom and wrist.** $Z_4$ is the same line as $Z_3$, so $\alpha_3 = 0$ and $O_3$ may be anywhere
#   on it. Choose the wrist centre, $d_3$ along the boom.
# - **The wrist.** $Z_4$, $Z_5$ and $Z_6$ meet there, so no length is left. $Z_5$ tips over as $Z_2$
#   did, and $Z_6$ stands up again.
#
# We made several choices there, so **a DH table is not unique**. Step through the links below.
# **Is each $X_i$ at right angles to both $Z_i$ and $Z_{i+1}$, whatever you do to the sliders?**

# %% [markdown] tags=["standard"]
# - **The base.** $Z_0$ is the waist's vertical axis. We put $O_0$ at the height of the shoulder, and not on the floor.
#   A lower $\{0\}$ would make $d_1$ that height.
# - **Row 1: waist and shoulder.** $Z_1$ is the shoulder's axis. It *meets* $Z_0$ at $O_0$, so $O_1$ is there too, and $a_1 = d_1 = 0$.
#   Choose $X_1$ along $X_0$. Tipping $Z_0$ over to $Y_0$ is a *negative* turn about it: $\alpha_1 = -90°$.
# - **Row 2: shoulder and boom.** $Z_2$ runs up the boom, and *meets* $Z_1$ a distance $d_2$ from $O_1$. That
#   point is $O_2$. Keep $X_2$ parallel to $X_1$. Standing $Z$ up again takes $\alpha_2 = +90°$.
# - **Row 3: boom and wrist.** $Z_3$, the axis of joint 4, is the *same line* as $Z_2$. So $\alpha_3 = 0$, and $O_3$ may be anywhere
#   on it. Choose the wrist centre, $d_3$ along the boom. Keep $X_3$ parallel to $X_2$, so that $\theta_3 = 0$.
# - **Rows 4 and 5: the wrist.** $Z_3$, $Z_4$ and $Z_5$ *meet* there, so no length is left. $Z_4$ tips over as $Z_1$
#   did, and $Z_5$ stands up again.
# - **Row 6: the last frame.** Choose $Z_6$ along $Z_5$. We keep $O_6$ at the wrist centre. A gripper's length would be $d_6$.

# %% [markdown] tags=["standard"]
# | $i$ | $\alpha_i$ | $a_i$ | $d_i$ | $\theta_i$ |
# |---|---|---|---|---|
# | 1 | $-90°$ | 0 | 0 | $q_1$ |
# | 2 | $90°$ | 0 | $d_2$ | $q_2$ |
# | 3 | 0 | 0 | $q_3$ | 0 |
# | 4 | $-90°$ | 0 | 0 | $q_4$ |
# | 5 | $90°$ | 0 | 0 | $q_5$ |
# | 6 | 0 | 0 | 0 | $q_6$ |
#
# We made several choices there, so **a DH table is not unique**. Step through the links below.
# **Is each $X_i$ at right angles to both $Z_{i-1}$ and $Z_i$, whatever you do to the sliders?**

# %% tags=["modified"]
rk.explore(rk.stanford(), q=[0, 0, 0.5, 0, 0, 0], layers="frames", joint=2, poses={})

# %% tags=["standard"]
stanford = rk.stanford(convention="standard")
rk.explore(stanford, q=[0, 0, 0.5, 0, 0, 0], layers="frames", joint=2, poses={})

# %% [markdown]
# It always is, because $X_i$ and both of those axes are fixed in link $i$.
#
# To give the library an arm, list its rows. A row holds the values at $q_i = 0$, and $q_i$ is
# *added* to its `theta`, or to its `d` if the joint slides. What you leave out is zero.

# %% tags=["modified"]
d2, right = sp.Symbol("d2"), sp.pi / 2
shoulder = [rk.Revolute(), rk.Revolute(alpha=-right, d=d2), rk.Prismatic(alpha=right)]
wrist = [rk.Revolute(), rk.Revolute(alpha=-right), rk.Revolute(alpha=right)]
stanford = rk.Arm.from_dh(shoulder + wrist)
stanford

# %% tags=["standard"]
d2, right = sp.Symbol("d2"), sp.pi / 2
shoulder = [rk.Revolute(alpha=-right), rk.Revolute(alpha=right, d=d2), rk.Prismatic()]
wrist = [rk.Revolute(alpha=-right), rk.Revolute(alpha=right), rk.Revolute()]
stanford = rk.Arm.from_dh(shoulder + wrist, convention="standard")
stanford

# %% [markdown]
# `stanford.symbols` holds a symbol for each joint. Rows 1 to 3 of the table give

# %% tags=["modified"]
q1, q2, d3, q4, q5, q6 = stanford.symbols
T_03 = link(0, 0, 0, q1) @ link(-right, 0, d2, q2) @ link(right, 0, d3, 0)
rk.show(T_03, name="T_{03}")

# %% tags=["standard"]
q1, q2, d3, q4, q5, q6 = stanford.symbols
T_03 = link(-right, 0, 0, q1) @ link(right, 0, d2, q2) @ link(0, 0, d3, 0)
rk.show(T_03, name="T_{03}")

# %% [markdown]
# Column 3 is the boom's direction. Column 4 is the **wrist centre** $p$: a distance $d_2$ along the
# shoulder's axis $(-s_1, c_1, 0)$, then $d_3$ along the boom. Rows 4 to 6 of the table only turn:

# %% tags=["modified"]
T_36 = link(0, 0, 0, q4) @ link(-right, 0, 0, q5) @ link(right, 0, 0, q6)
rk.show(T_36, name="T_{36}")

# %% tags=["standard"]
T_36 = link(-right, 0, 0, q4) @ link(right, 0, 0, q5) @ link(0, 0, 0, q6)
rk.show(T_36, name="T_{36}")

# %% [markdown]
# So the hand's pose $T_{06} = T_{03}\,T_{36}$ has the same $p$. `arm.pose(q)` does the whole product,
# for symbols or for numbers, and `arm.frames(q)` lists $T_{00}, T_{01}, \dots, T_{0n}, T_{0e}$.

# %%
p = stanford.pose(stanford.symbols)[:3, 3]
rk.show(p, name="p")

# %% [markdown]
# ### Verify it
#
# Test a pose that you can see in your head. With $\theta_1 = 0$ and $\theta_2 = 90°$ the boom lies
# along $X_0$, so a 0.5 m boom should end at $(0.5, d_2, 0)$, whatever the wrist does.
# `rk.stanford()` is our arm with $d_2 = 0.154$ m.

# %%
q = [0, np.pi / 2, 0.5, 0.3, 0.8, -1.1]
rk.show(rk.stanford().pose(q)[:3, 3], name="p")

# %% tags=["guard"]
assert sp.expand(T_03 @ T_36 - stanford.pose(stanford.symbols), trig=True).is_zero_matrix
assert p == T_03[:3, 3] == d2 * sp.Matrix([-sp.sin(q1), sp.cos(q1), 0]) + d3 * T_03[:3, 2]
assert T_36[:3, 3].is_zero_matrix and np.allclose(rk.stanford().pose(q)[:3, 3], [0.5, 0.154, 0])
stock = rk.stanford(convention=stanford.convention)
assert np.allclose(stanford.subs({"d2": 0.154}).frames(q), stock.frames(q))
Z = rk.stanford().axes([0, 0, 0.5, 0, 0, 0]).directions
assert np.allclose(Z, np.eye(3)[[2, 1, 2, 2, 1, 2]])

# %% [markdown] tags=["modified"]
# ## Break it: the other convention
#
# Ours is the **modified** DH convention. Many books and data sheets use the **standard** one, which
# puts frame $\{i\}$ at the far end of link $i$ and makes the $Z$ moves first:
#
# | | row $i$ | link matrix | joint $i$ acts along |
# |---|---|---|---|
# | modified | $\alpha_{i-1},\ a_{i-1},\ d_i,\ \theta_i$ | $R_x(\alpha)\,D_x(a)\,R_z(\theta)\,D_z(d)$ | $Z_i$ |
# | standard | $\alpha_i,\ a_i,\ d_i,\ \theta_i$ | $R_z(\theta)\,D_z(d)\,D_x(a)\,R_x(\alpha)$ | $Z_{i-1}$ |
#
# **Predict.** You read a modified row as a standard one. Do you get an error message, the same
# link, or a different link?
#
# <details><summary>Answer</summary>
#
# A different link, and no warning: any four numbers make a valid transform in either convention.
#
# </details>

# %% [markdown] tags=["standard"]
# ## Break it: the other convention
#
# Some books and data sheets use **modified** DH, which puts the frames elsewhere. Its tables have the same four
# columns. `rk.Arm.from_dh` reads a table in that way unless you say `convention="standard"`.
#
# **Predict.** You forget to say it. Do you get an error message, the same link, or a different link?
#
# <details><summary>Answer</summary>
#
# A different link, and no warning: any four numbers make a valid transform in either convention.
#
# </details>

# %% tags=["modified"]
misread = rk.Arm.from_dh([rk.Revolute(alpha=np.pi / 2, a=0.5, d=0.2)], convention="standard")
rk.show(misread.pose([np.pi / 2]), name=r"T_\text{standard}")

# %% tags=["standard"]
misread = rk.Arm.from_dh([rk.Revolute(alpha=np.pi / 2, a=0.5, d=0.2)])
rk.show(misread.pose([np.pi / 2]), name=r"T_\text{misread}")

# %% [markdown] tags=["modified"]
# These are the four numbers of $T_{12}$ above, but the origin has moved from $(0.5, -0.2, 0)$ to
# $(0, 0.5, 0.2)$, which is 88 cm away. Before you use a table, find out which convention it is in.

# %% [markdown] tags=["standard"]
# These are the four numbers of $T_{01}$ above, but the origin has moved from $(0, 0.5, 0.2)$ to
# $(0.5, -0.2, 0)$, which is 88 cm away. Before you use a table, find out which convention it is in.

# %% tags=["guard", "modified"]
standard = np.array([[0, 0, 1, 0], [1, 0, 0, 0.5], [0, 1, 0, 0.2], [0, 0, 0, 1]])
assert np.allclose(misread.pose([np.pi / 2]), standard)
assert round(100 * np.linalg.norm((standard - modified)[:3, 3])) == 88

# %% tags=["guard", "standard"]
modified = np.array([[0, -1, 0, 0.5], [0, 0, -1, -0.2], [1, 0, 0, 0], [0, 0, 0, 1]])
assert np.allclose(misread.pose([np.pi / 2]), modified)
assert round(100 * np.linalg.norm((modified - standard)[:3, 3])) == 88

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Every index of a $Z$ drops by one. Put $Z_{i-1}$ along joint $i$, and $X_i$ along the common normal from
# $Z_{i-1}$ to $Z_i$, with $O_i$ where it meets $Z_i$. Then $\theta_i$ and $d_i$ take $X_{i-1}$ to $X_i$, about and
# along $Z_{i-1}$. And $\alpha_i$ and $a_i$ take $Z_{i-1}$ to $Z_i$, about and along $X_i$.
#
# So each $\alpha$ and $a$ stands **one row higher** than in our table. The planar 3R has $a = l_1, l_2, l_3$, and
# needs no tool. The Stanford arm has $\alpha = -90°, 90°, 0, -90°, 90°, 0$, and the same $d$ and $\theta$ as before.
#
# `rk.ur5()` and `rk.puma560()` are in standard DH. `arm.convention` tells you, and `arm.to_dh("modified")`
# or `arm.to_dh("standard")` gives the same arm with new frames. Later lectures have a note like this one
# wherever the convention matters.
#
# </details>

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# Frame $\{i\}$ is at the *near* end of link $i$, so joint $i$ acts along $Z_i$. $X_i$ is on the common normal from $Z_i$ to
# $Z_{i+1}$. Row $i$ is $(\alpha_{i-1}, a_{i-1}, d_i, \theta_i)$, and the $X$ moves come first:
#
# $$T_{i-1,i} = R_x(\alpha_{i-1})\,D_x(a_{i-1})\,R_z(\theta_i)\,D_z(d_i).$$
#
# So each $\alpha$ and $a$ stands **one row lower** than in our table. The planar 3R has $a = 0, l_1, l_2$, and $l_3$ is left for
# the tool. The Stanford arm has $\alpha = 0, -90°, 90°, 0, -90°, 90°$, and the same $d$ and $\theta$ as before.
#
# `rk.ur5()` and `rk.puma560()` are in standard DH, and `rk.panda()` is in modified DH. `arm.convention` tells you, and
# `arm.to_dh("standard")` gives the same arm with our frames. Later lectures have a note like this one
# wherever the convention matters.
#
# </details>

# %% tags=["guard", "modified"]
flat = rk.Arm.from_dh([rk.Revolute(a=x) for x in (1, 0.8, 0.5)], convention="standard")
assert np.allclose(flat.pose(q[:3]), rk.planar(1, 0.8, 0.5).pose(q[:3]))
rows = [rk.Revolute(alpha=-right), rk.Revolute(alpha=right, d=0.154), rk.Prismatic()]
rows += [rk.Revolute(alpha=-right), rk.Revolute(alpha=right), rk.Revolute()]
q = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3]
theirs = np.array(rk.Arm.from_dh(rows, convention="standard").pose(q), float)
assert np.allclose(theirs, rk.stanford().pose(q))
assert rk.ur5().convention == rk.puma560().convention == "standard"
assert np.allclose(rk.ur5().to_dh("modified").pose(q), rk.ur5().pose(q))

# %% tags=["guard", "standard"]
q, tool = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3], rk.transform(translation=[0.5, 0, 0])
flat = rk.Arm.from_dh([rk.Revolute(a=x) for x in (0, 1, 0.8)], tool=tool)
assert np.allclose(flat.pose(q[:3]), three_links.pose(q[:3]))
rows = [rk.Revolute(), rk.Revolute(alpha=-right, d=0.154), rk.Prismatic(alpha=right)]
rows += [rk.Revolute(), rk.Revolute(alpha=-right), rk.Revolute(alpha=right)]
assert np.allclose(np.array(rk.Arm.from_dh(rows).pose(q), float), stock.pose(q))
assert rk.ur5().convention == rk.puma560().convention == "standard" != rk.panda().convention
assert np.allclose(rk.panda().to_dh("standard").pose([*q, 1]), rk.panda().pose([*q, 1]))

# %% [markdown] tags=["modified"]
# ## Recap
#
# - The columns of $T_{AB}$ are the axes and the origin of $\{B\}$, seen from $\{A\}$. Transforms chain as $T_{AB}\,T_{BC} = T_{AC}$.
# - Put $Z_i$ on joint $i$ and $X_i$ on the common normal to the next joint. Then four numbers describe a link, and one of them holds $q_i$.
# - Forward kinematics is the product of the link matrices, base first and tool last.
# - One arm has many valid tables, and a table means nothing without its convention.
#
# We know where the hand *is*. [Lecture 01](01_differential_motion.ipynb) asks how it *moves*.
# First, do [lab 00](../exercises/00_frames.ipynb).

# %% [markdown] tags=["standard"]
# ## Recap
#
# - The columns of $T_{AB}$ are the axes and the origin of $\{B\}$, seen from $\{A\}$. Transforms chain as $T_{AB}\,T_{BC} = T_{AC}$.
# - Put $Z_{i-1}$ on joint $i$, and $X_i$ on the common normal from $Z_{i-1}$ to $Z_i$. Then four numbers describe a link, and one of them holds $q_i$.
# - Forward kinematics is the product of the link matrices, base first and tool last.
# - One arm has many valid tables, and a table means nothing without its convention.
#
# We know where the hand *is*. [Lecture 01](01_differential_motion.ipynb) asks how it *moves*.
# First, do [lab 00](../exercises/00_frames.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | chapters 2 and 3 |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapters 2 and 3 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | chapter 2 |
# | Lynch and Park, *Modern Robotics*, 2017 | chapter 3, and appendix C for DH |
#
# **Practise** for an exam: [DH tables and forward kinematics](../exercises/practice.ipynb#dh).
