# %% [markdown]
# # 03 The explicit form
#
# **You need** frames from [lecture 00](00_frames.ipynb), and $\omega \times P$, the skew operator
# and twists from [lecture 02](02_velocity_propagation.ipynb).
#
# **Afterwards you can** write down any arm's Jacobian straight from its frames, and move a Jacobian
# to other axes or to another point of the hand. About 55 minutes.

# %%
import numpy as np
import sympy as sp
from IPython.display import display

import robokit as rk

# %% [markdown]
# ## A puzzle: a Jacobian from a photograph
#
# Someone shows you a picture of a robot that you have never seen. You have no DH table, no joint
# angles and no formula to differentiate. All that you can measure is where each joint's axis lies,
# and where the tool is. Can you find the Jacobian?
#
# It seems too little to go on: last time we needed every link matrix, one after another. But it is
# enough, and each column takes one cross product at most.

# %% [markdown]
# ## One joint at a time
#
# Column $i$ is the tool's twist when joint $i$ moves at unit rate and all the others are locked.
# Then everything before the joint stands still, and everything after it is one rigid body.
#
# **Predict.** Does column 2 depend on the shape of the arm between joint 2 and the tool?
#
# <details><summary>Answer</summary>
#
# No. A rigid body turning about an axis moves each point according to where that point is. How the
# metal gets there makes no difference.
#
# </details>

# %% [markdown] tags=["modified"]
# The picture shows one joint's axis $Z_i$, and the **lever arm** $r$ from that joint to the tool.
# Choose joints 1, 2, 3 and 5 in turn. **When is the tool's velocity at right angles to $Z_i$, when
# is it along $Z_i$, and when is it zero?**

# %% [markdown] tags=["standard"]
# The picture shows the axis $Z_{i-1}$ of joint $i$, and the **lever arm** $r$ from $O_{i-1}$ to the tool.
# Choose joints 1, 2, 3 and 5 in turn. **When is the tool's velocity at right angles to the axis, when
# is it along the axis, and when is it zero?**

# %% tags=["modified"]
rk.explore(rk.stanford(), poses={}, layers="one_column", joint=2)

# %% tags=["standard"]
rk.explore(rk.stanford(convention="standard"), poses={}, layers="one_column", joint=2)

# %% [markdown]
# Joints 1 and 2 swing the tool round their axes, so it moves at right angles to both the axis and $r$.
# Joint 3 pushes it along its axis. Joint 5's axis passes through the tool's origin, so there is no
# lever arm: the hand turns on the spot.

# %% [markdown] tags=["modified"]
# ## The column rule
#
# A **revolute** joint gives the rigid body beyond it the angular velocity $Z_i\,\dot q_i$, about an
# axis through $O_i$. By $v = \omega \times P$, the tool's origin $O_e$ then moves at
# $Z_i \times (O_e - O_i)\,\dot q_i$. A **prismatic** joint moves every point of that body at
# $Z_i\,\dot q_i$, and turns nothing. Velocities add, so when all the joints move,
#
# $$v = \sum_i \big[\varepsilon_i\,Z_i + (1 - \varepsilon_i)\,Z_i \times (O_e - O_i)\big]\,\dot q_i, \qquad \omega = \sum_i (1 - \varepsilon_i)\,Z_i\,\dot q_i .$$
#
# The coefficient of $\dot q_i$ is column $i$. This is the **explicit form** of the Jacobian:
#
# $$J_i = \begin{bmatrix} Z_i \times (O_e - O_i) \\ Z_i \end{bmatrix} \text{ if joint } i \text{ turns}, \qquad J_i = \begin{bmatrix} Z_i \\ 0 \end{bmatrix} \text{ if it slides}.$$
#
# The top three rows are called $J_v$, and the bottom three $J_\omega$. Any point of the axis will do
# for $O_i$, because a step along $Z_i$ drops out of the cross product. So the photograph is enough.
#
# With a table, forward kinematics hands us everything: $Z_i$ is the third **column** of $T_{0i}$,
# and $O_i$ is the fourth. That is for modified DH.

# %% [markdown] tags=["standard"]
# ## The column rule
#
# Joint $i$ acts along $Z_{i-1}$. A **revolute** joint gives the rigid body beyond it the angular velocity $Z_{i-1}\,\dot q_i$, about an
# axis through $O_{i-1}$. By $v = \omega \times P$, the tool's origin $O_e$ then moves at
# $Z_{i-1} \times (O_e - O_{i-1})\,\dot q_i$. A **prismatic** joint moves every point of that body at
# $Z_{i-1}\,\dot q_i$, and turns nothing. Velocities add, so when all the joints move,
#
# $$v = \sum_i \big[\varepsilon_i\,Z_{i-1} + (1 - \varepsilon_i)\,Z_{i-1} \times (O_e - O_{i-1})\big]\,\dot q_i, \qquad \omega = \sum_i (1 - \varepsilon_i)\,Z_{i-1}\,\dot q_i .$$
#
# The coefficient of $\dot q_i$ is column $i$. This is the **explicit form** of the Jacobian:
#
# $$J_i = \begin{bmatrix} Z_{i-1} \times (O_e - O_{i-1}) \\ Z_{i-1} \end{bmatrix} \text{ if joint } i \text{ turns}, \qquad J_i = \begin{bmatrix} Z_{i-1} \\ 0 \end{bmatrix} \text{ if it slides}.$$
#
# The top three rows are called $J_v$, and the bottom three $J_\omega$. Any point of the axis will do
# for $O_{i-1}$, because a step along $Z_{i-1}$ drops out of the cross product. So the photograph is enough.
#
# With a table, forward kinematics hands us everything: $Z_{i-1}$ is the third **column** of $T_{0,i-1}$,
# and $O_{i-1}$ is the fourth. So **column $i$ reads the frame before**. Column 1 reads frame $\{0\}$, which in its own axes has
# $Z_0 = (0, 0, 1)$ and $O_0 = 0$. No column uses $Z_n$.

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Joint $i$ acts along $Z_{i-1}$ through $O_{i-1}$, so read the frame **before**, starting with the base frame itself:
#
# $$J_i = \begin{bmatrix} Z_{i-1} \times (O_e - O_{i-1}) \\ Z_{i-1} \end{bmatrix} \text{ if joint } i \text{ turns}, \qquad J_i = \begin{bmatrix} Z_{i-1} \\ 0 \end{bmatrix} \text{ if it slides}.$$
#
# The axes are the same lines in space, so $J$ is the same matrix. Read the wrong frame, as is easy with
# `rk.ur5()`, and you get a wrong $J$ with no warning. `arm.axes(q)` gives each joint's line in either convention.
#
# </details>

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# Joint $i$ acts along $Z_i$ through $O_i$, so column $i$ reads frame $\{i\}$ itself:
#
# $$J_i = \begin{bmatrix} Z_i \times (O_e - O_i) \\ Z_i \end{bmatrix} \text{ if joint } i \text{ turns}, \qquad J_i = \begin{bmatrix} Z_i \\ 0 \end{bmatrix} \text{ if it slides}.$$
#
# The axes are the same lines in space, so $J$ is the same matrix. Read the wrong frame, and you get a wrong $J$ with no
# warning, so check `arm.convention` first. `arm.axes(q)` gives each joint's line in either convention.
#
# </details>

# %% tags=["guard"]
q = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3]
T, J = rk.ur5().frames(q), rk.jacobian(rk.ur5(), q)
assert np.allclose(J[3:].T, T[:6, :3, 2]) and not np.allclose(J[3:].T, T[1:7, :3, 2])
assert np.allclose(J[:3].T, np.cross(T[:6, :3, 2], T[7, :3, 3] - T[:6, :3, 3]))
T = rk.ur5().to_dh("modified").frames(q)
assert np.allclose(J[3:].T, T[1:7, :3, 2])
assert np.allclose(J[:3].T, np.cross(T[1:7, :3, 2], T[7, :3, 3] - T[1:7, :3, 3]))
slider = rk.stanford().to_dh("standard")
assert np.allclose(rk.jacobian(slider, q)[:3, 2], slider.frames(q)[2, :3, 2])

# %% [markdown] tags=["modified"]
# ### A first example: turn, then slide
#
# A turret turns about the vertical, and a horizontal ram slides out of it by $d_2$. So
# $Z_1 = (0, 0, 1)$ and $Z_2 = (s_1, -c_1, 0)$, and the tool is at $d_2 Z_2$. Column 1 is
# $Z_1 \times d_2 Z_2 = d_2\,(c_1, s_1, 0)$ on top of $Z_1$. Column 2 is $Z_2$ on top of zeros.

# %% [markdown] tags=["standard"]
# ### A first example: turn, then slide
#
# A turret turns about the vertical, and a horizontal ram slides out of it by $d_2$. So
# $Z_0 = (0, 0, 1)$ and $Z_1 = (s_1, -c_1, 0)$, and the tool is at $d_2 Z_1$. Column 1 is
# $Z_0 \times d_2 Z_1 = d_2\,(c_1, s_1, 0)$ on top of $Z_0$. Column 2 is $Z_1$ on top of zeros.

# %% [markdown]
# `rk.explain` does such working for any arm. End a cell with `work` to read every step, or test
# a step of your own with `work.check(J_1="d2 c1, d2 s1, 0, 0, 0, 1")`.

# %% tags=["modified"]
turret = rk.Arm.from_dh([rk.Revolute(), rk.Prismatic(alpha=sp.pi / 2)])
work = rk.explain(turret, "jacobian")
rk.show(work["J"], name="J")

# %% tags=["standard"]
turret = rk.Arm.from_dh([rk.Revolute(alpha=sp.pi / 2), rk.Prismatic()], convention="standard")
work = rk.explain(turret, "jacobian")
rk.show(work["J"], name="J")

# %% tags=["guard"]
assert work.check(J_1="d2 c1, d2 s1, 0, 0, 0, 1")
q1, d2 = turret.symbols
s1, c1 = sp.sin(q1), sp.cos(q1)
assert work["J"].T.tolist() == [[d2 * c1, d2 * s1, 0, 0, 0, 1], [s1, -c1, 0, 0, 0, 0]]

# %% [markdown]
# ## The Stanford arm, column by column
#
# Its tool is at the wrist centre, so $O_e = O_3$. Here are the two frames that we need first.

# %% tags=["modified"]
stanford = rk.stanford(d2=sp.Symbol("d2"))
T = stanford.frames(stanford.symbols)
O_e = T[-1][:3, 3]
display(rk.show(T[2], name="T_{02}"), rk.show(T[3], name="T_{03}"))

# %% tags=["standard"]
stanford = rk.stanford(d2=sp.Symbol("d2"), convention="standard")
T = stanford.frames(stanford.symbols)
O_e = T[-1][:3, 3]
display(rk.show(T[1], name="T_{01}"), rk.show(T[2], name="T_{02}"))

# %% [markdown] tags=["modified"]
# - **The waist.** $Z_1 = (0, 0, 1)$ and $O_1$ is the origin. If $O_e = (x, y, z)$, the cross product
#   is $(-y, x, 0)$.
# - **The shoulder.** $T_{02}$ gives $Z_2 = (-s_1, c_1, 0)$. Subtract the two last columns and $d_2$
#   cancels: the lever arm is just the boom, $d_3 Z_3$. Then
#   $Z_2 \times d_3 Z_3 = d_3\,(c_1 c_2,\ s_1 c_2,\ -s_2)$.
# - **The boom** slides. Copy $Z_3$ from $T_{03}$, and put zeros below it.

# %% [markdown] tags=["standard"]
# - **The waist.** $Z_0 = (0, 0, 1)$ and $O_0$ is the origin. If $O_e = (x, y, z)$, the cross product
#   is $(-y, x, 0)$.
# - **The shoulder.** $T_{01}$ gives $Z_1 = (-s_1, c_1, 0)$ and $O_1 = 0$. The lever arm is $O_e = d_2 Z_1 + d_3 Z_2$. Its first part
#   is along the axis and drops out, which leaves $Z_1 \times d_3 Z_2 = d_3\,(c_1 c_2,\ s_1 c_2,\ -s_2)$.
# - **The boom** slides. Copy $Z_2$ from $T_{02}$, and put zeros below it.

# %% tags=["modified"]
Z_1, Z_2, Z_3 = T[1][:3, 2], T[2][:3, 2], T[3][:3, 2]
waist = Z_1.cross(O_e).col_join(Z_1)  # col_join puts one vector on top of another.
shoulder = Z_2.cross(O_e - T[2][:3, 3]).col_join(Z_2)
boom = Z_3.col_join(sp.zeros(3, 1))
rk.show(sp.trigsimp(sp.Matrix.hstack(waist, shoulder, boom)), name=r"[J_1\ J_2\ J_3]")

# %% tags=["standard"]
Z_0, Z_1, Z_2 = T[0][:3, 2], T[1][:3, 2], T[2][:3, 2]
waist = Z_0.cross(O_e).col_join(Z_0)  # col_join puts one vector on top of another.
shoulder = Z_1.cross(O_e - T[1][:3, 3]).col_join(Z_1)
boom = Z_2.col_join(sp.zeros(3, 1))
rk.show(sp.trigsimp(sp.Matrix.hstack(waist, shoulder, boom)), name=r"[J_1\ J_2\ J_3]")

# %% [markdown] tags=["modified"]
# The top half is the matrix that lecture 01 found by differentiating.
#
# - **The wrist.** $O_4$, $O_5$ and $O_6$ are all at $O_e$, so these three lever arms are zero. What
#   is left is $Z_4$, $Z_5$ and $Z_6$, the third columns of $T_{04}$, $T_{05}$ and $T_{06}$.

# %% [markdown] tags=["standard"]
# The top half is the matrix that lecture 01 found by differentiating.
#
# - **The wrist.** $O_3$, $O_4$ and $O_5$ are all at $O_e$, so these three lever arms are zero. What
#   is left is $Z_3$, $Z_4$ and $Z_5$, the third columns of $T_{03}$, $T_{04}$ and $T_{05}$.

# %% tags=["modified"]
wrist = sp.zeros(3).col_join(sp.Matrix.hstack(T[4][:3, 2], T[5][:3, 2], T[6][:3, 2]))
J = sp.Matrix.hstack(waist, shoulder, boom, wrist)
rk.show(wrist, name=r"[J_4\ J_5\ J_6]")

# %% tags=["standard"]
wrist = sp.zeros(3).col_join(sp.Matrix.hstack(T[3][:3, 2], T[4][:3, 2], T[5][:3, 2]))
J = sp.Matrix.hstack(waist, shoulder, boom, wrist)
rk.show(wrist, name=r"[J_4\ J_5\ J_6]")

# %% [markdown]
# That block of zeros is why so many arms have three wrist axes that meet. The first three joints
# alone decide how the wrist centre moves, and the last three are free to aim the hand.

# %% tags=["guard"]
q1, q2, d3 = stanford.symbols[:3]
assert sp.expand(J - rk.jacobian(stanford, stanford.symbols), trig=True).applyfunc(
    sp.trigsimp
) == sp.zeros(6)
assert sp.trigsimp(J[:3, :] - O_e.jacobian(stanford.symbols)).is_zero_matrix
assert list(J[:3, 0]) == [-O_e[1], O_e[0], 0] and O_e - T[2][:3, 3] == d3 * T[3][:3, 2]
assert sp.trigsimp(J[:3, 1]) == d3 * sp.Matrix([c1 * sp.cos(q2), s1 * sp.cos(q2), -sp.sin(q2)])
assert J[:3, 3:].is_zero_matrix

# %% tags=["guard", "standard"]
assert list(Z_1) == [-s1, c1, 0] and T[1][:3, 3].is_zero_matrix
assert O_e == sp.Symbol("d2") * Z_1 + d3 * Z_2 == T[3][:3, 3] == T[4][:3, 3] == T[5][:3, 3]

# %% [markdown]
# ## Verify it: four routes to one matrix
#
# We can now find a Jacobian by differentiating, by finite differences, by propagation and by the
# column rule. (The first two get $\omega$ from $\dot R\,R^T$.) The library has each as a separate
# piece of code, with the column rule as its default. Try them in a pose with no special angles.

# %%
q = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3]
ours = np.array(J.subs("d2", 0.154).subs(zip(stanford.symbols, q, strict=True)), dtype=float)
for method in ["explicit", "propagation", "differentiation", "finite_difference"]:
    gap = np.abs(rk.jacobian(rk.stanford(), q, method=method) - ours).max()
    print(f"{method:18} largest difference from ours: {gap:.8f}")

# %% [markdown]
# ## Other axes
#
# A camera on the hand measures motion along the hand's axes, not the base's. Here is a planar 3R.
# Switch the axes between **base** and **tool**, and in each drag the $\theta_1$ slider. **In which axes do the
# numbers stay still?**

# %% tags=["modified"]
rk.explore(rk.planar(1, 0.8, 0.5), q=np.radians([15, 50, 45]), layers="one_column", joint=2)

# %% tags=["standard"]
three_links = rk.planar(1, 0.8, 0.5, convention="standard")
rk.explore(three_links, q=np.radians([15, 50, 45]), layers="one_column", joint=2)

# %% [markdown]
# In the tool's. Joint 1 turns the arrow and the tool's axes together. The switch never moves the
# arrow itself: it is one velocity, with two descriptions.
#
# Each column is two vectors, $v$ and $\omega$, and **both** must be rewritten. From the axes of
# $\{B\}$ to those of $\{A\}$,
#
# $${}^AJ = \begin{bmatrix} R_{AB} & 0 \\ 0 & R_{AB} \end{bmatrix} {}^BJ .$$
#
# Well-chosen axes can make a Jacobian far simpler. Here are the Stanford arm's first three columns
# in the axes of $\{2\}$, which takes $R_{20} = R_{02}^T$:

# %%
R_20 = T[2][:3, :3].T
J_in_2 = sp.trigsimp(sp.diag(R_20, R_20) @ J[:, :3])
rk.show(J_in_2, name=r"{}^2[J_1\ J_2\ J_3]")

# %% [markdown]
# The library does this for you with `rk.jacobian(arm, q, frame=2)`, or `frame="tool"`. Frame $\{2\}$
# depends on the DH convention, so its entries differ from book to book. In base axes all agree.

# %% tags=["guard"]
assert J_in_2 == rk.jacobian(stanford, stanford.symbols, frame=2)[:, :3] and not J_in_2.has(q1)
both = rk.jacobian(rk.planar(1, 0.8, 0.5), [[0.2, 0.9, 0.8], [1.3, 0.9, 0.8]], frame="tool")
assert np.allclose(*both)

# %% [markdown]
# ## Another point: from wrist to tool
#
# The wrist centre gave us all those zeros, but the work is done at the tip of a gripper or a drill.
# We need not start again. Let the last frame's origin $O_n$ be at the wrist. It and the tip $O_e$ are points of
# one rigid link, so they share $\omega$. With $p = O_e - O_n$,
#
# $$v_e = v_n + \omega \times p = v_n - p \times \omega = v_n - S(p)\,\omega .$$
#
# Swapping the factors costs a minus sign, and puts $\omega$ on the right, where a matrix can act on
# it. This holds for every column, so
#
# $$J_e = \begin{bmatrix} I & -S(p) \\ 0 & I \end{bmatrix} J_n, \qquad \text{with } p \text{ and } J_n \text{ in the same axes.}$$
#
# ### The RRR arm
#
# Lecture 02 found the Jacobian of a planar 3R's wrist. Its tip is $l_3$ farther on, along $X_3$. In
# base axes that is $p = l_3\,(c_{123}, s_{123}, 0)$.

# %%
l1, l2, l3, q1, q2, q3 = sp.symbols("l1:4 q1:4")
wrist_arm = rk.planar(l1, l2, 0)
J_n = rk.jacobian(wrist_arm, [q1, q2, q3])
p = wrist_arm.pose([q1, q2, q3])[:3, :3] @ sp.Matrix([l3, 0, 0])
display(rk.show(J_n, name="J_n"), rk.show(rk.skew(p), name="S(p)"))

# %% [markdown]
# Every column's $\omega$ is $(0, 0, 1)$, so $-S(p)\,\omega$ is minus the last column of $S(p)$. Add that to
# each $v$. `rk.shift_jacobian` is the library's version of the formula.

# %%
J_e = rk.shift_jacobian(J_n, p)
rk.show(J_e, name="J_e")

# %% [markdown]
# Every column has gained the same $l_3$ terms, because every joint turns the last link at the same
# rate. Check it by the column rule: column 3 is $Z \times p$, the last link turned by 90°.

# %% tags=["guard"]
assert p == l3 * sp.Matrix([sp.cos(q1 + q2 + q3), sp.sin(q1 + q2 + q3), 0])
assert J_e == rk.jacobian(rk.planar(l1, l2, l3), [q1, q2, q3])
assert J_e[:3, 2] == sp.Matrix([0, 0, 1]).cross(p) == -rk.skew(p)[:, 2]

# %% [markdown]
# ### The skew operator in another frame
#
# A tool is measured in the last link's axes, as a constant ${}^np$, and we just used
# ${}^0p = R\,{}^np$ with $R = R_{0n}$. Could we turn the constant matrix $S({}^np)$ instead?
#
# Turn two vectors, and their cross product turns with them: $(Rp) \times (Rb) = R\,(p \times b)$.
# That says $S(Rp)\,R = R\,S(p)$, and so
#
# $$S({}^0p) = R\;S({}^np)\;R^T .$$
#
# Read it from the right: take $\omega$ into the link's axes, do the cross product there, and bring
# the result back. A vector needs one $R$. A matrix that acts on vectors needs two.

# %% [markdown]
# ## Break it: leave out the transpose
#
# **Predict.** You write $R\,S({}^np)$ for $S({}^0p)$, and test your code on the planar 3R. Does the
# test catch it?
#
# <details><summary>Answer</summary>
#
# No. In the plane, $\omega$ is along $Z$ and $R$ is a turn about $Z$. So $R^T\omega = \omega$, and
# the missing factor would have done nothing.
#
# </details>

# %% [markdown]
# We give each arm a tool 0.2 m long, and compare with the library.

# %%
p_n = np.array([0.2, 0, 0])
for arm in [rk.planar(1, 0.8, 0), rk.stanford()]:
    J_n, R = rk.jacobian(arm, q[: arm.n]), arm.pose(q[: arm.n])[:3, :3]
    right = rk.shift_jacobian(J_n, R @ p_n)[:3]
    careless = J_n[:3] - R @ rk.skew(p_n) @ J_n[3:]
    print(f"{arm.name:12} largest error: {np.abs(careless - right).max():.2f} m/rad")

# %% [markdown]
# Perfect in the plane, and in space wrong by about the tool's whole length. A test is only as good
# as the arm that you try it on.

# %% tags=["guard"]
assert np.allclose(rk.skew(R @ p_n), R @ rk.skew(p_n) @ R.T)
assert 0.15 < np.abs(careless - right).max() < 0.3
with_tool = rk.Arm.from_dh(arm.dh, convention=arm.convention, tool=rk.transform(translation=p_n))
assert np.allclose(right, rk.jacobian(with_tool, q)[:3])

# %% [markdown] tags=["modified"]
# ## Recap
#
# - Column $i$ is $(Z_i \times (O_e - O_i),\ Z_i)$ for a revolute joint, and $(Z_i,\ 0)$ for a prismatic one. Read $Z_i$ and $O_i$ from $T_{0i}$, or in standard DH from the frame before.
# - Differentiation, finite differences, propagation and the column rule all give the same matrix.
# - To change axes, rotate both $J_v$ and $J_\omega$. To change point, subtract $S(p)\,J_\omega$ from $J_v$, all in the same axes.
# - $S(Rp) = R\,S(p)\,R^T$. A planar test will not notice if you forget the $R^T$.
#
# This $J$ gives $\omega$, but people describe a hand's orientation by angles.
# [Lecture 04](04_representations.ipynb) connects the two. First, do
# [lab 03](../exercises/03_explicit_form.ipynb).

# %% [markdown] tags=["standard"]
# ## Recap
#
# - Column $i$ is $(Z_{i-1} \times (O_e - O_{i-1}),\ Z_{i-1})$ for a revolute joint, and $(Z_{i-1},\ 0)$ for a prismatic one. Read $Z_{i-1}$ and $O_{i-1}$ from $T_{0,i-1}$.
# - Differentiation, finite differences, propagation and the column rule all give the same matrix.
# - To change axes, rotate both $J_v$ and $J_\omega$. To change point, subtract $S(p)\,J_\omega$ from $J_v$, all in the same axes.
# - $S(Rp) = R\,S(p)\,R^T$. A planar test will not notice if you forget the $R^T$.
#
# This $J$ gives $\omega$, but people describe a hand's orientation by angles.
# [Lecture 04](04_representations.ipynb) connects the two. First, do
# [lab 03](../exercises/03_explicit_form.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | §5.7, and §5.11 for other axes and points |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 4 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §3.1 |
# | Lynch and Park, *Modern Robotics*, 2017 | §5.1, by screw axes |
#
# **Practise** for an exam: [a square Jacobian](../exercises/practice.ipynb#square_jacobian), [one with six rows](../exercises/practice.ipynb#tall_jacobian).
