# %% [markdown]
# # 10 Screws
#
# **You need** twists and the skew operator from [lecture 02](02_velocity_propagation.ipynb), and the column
# rule and its changes of axes and of point from [lecture 03](03_explicit_form.ipynb).
#
# **Afterwards you can** write an arm's forward kinematics as a product of exponentials, with no DH table,
# and pass between our Jacobian and the space and body Jacobians of Lynch and Park. About 60 minutes.

# %%
import numpy as np
import sympy as sp

import robokit as rk

# %% [markdown]
# ## A puzzle: every pose from one photograph
#
# In lecture 03, a photograph of an arm gave us its Jacobian in that one pose. Now ask for more. From the
# same photograph, can you say where the tool will be for *every* $q$?
#
# You may measure each joint's axis, and the tool's pose. You may not put frames on the links, or look for
# common normals. It can be done, and what you write down for each joint is a column that you already know.

# %% [markdown]
# ## A joint is a screw
#
# Lock every joint but one. All that lies beyond it is one rigid body. Imagine that body made of glass, and
# so large that it fills all space. Then one of its points is just passing through the world's origin.
#
# The black arrow $v$ is that point's velocity, for a unit rate of joint 2. Drag the $\theta_1$, $\theta_2$ and
# $\theta_3$ sliders in turn. **Which of them change $v$?**

# %%
arm = rk.planar(1, 0.8, 0.5)
rk.explore(arm, q=np.radians([25, 50, 40]), layers="screw", joint=2, poses={})

# %% [markdown]
# Only $\theta_1$, since only that moves joint 2's axis. The arrow knows where the axis is, and nothing about
# the tool.
#
# Let the axis have the unit direction $\omega$, and pass through a point $o$. At unit rate, the body's point
# at $p$ has the velocity
#
# $$\dot p = \omega \times (p - o) = v + \omega \times p, \qquad v = o \times \omega .$$
#
# So the six numbers $(v, \omega)$ give the velocity of *every* point. They are the joint's **screw**:
#
# $$\mathcal S = \begin{bmatrix} o \times \omega \\ \omega \end{bmatrix} \text{ if it turns}, \qquad \mathcal S = \begin{bmatrix} u \\ 0 \end{bmatrix} \text{ if it slides along the unit vector } u .$$
#
# This is the column rule, with the world's origin in the place of the tool. (Lynch and Park write $\omega$
# first. We keep $v$ first, as in every lecture.)

# %% [markdown]
# ### Every twist is a screw
#
# A nut on a bolt also advances along the axis, by a **pitch** of $h$ metres a radian. That adds $h\,\omega$ to
# every point's velocity:
#
# $$v = o \times \omega + h\,\omega .$$
#
# But *any* $v$ splits into a part across $\omega$ and a part along it. So at each instant, any rigid body that
# is turning moves like a nut on some bolt. To find the bolt, take the dot and the cross product with $\omega$,
# which need not be a unit vector now. If $o$ is the axis's nearest point to the origin, then $\omega \cdot o = 0$, and
#
# $$h = \frac{\omega \cdot v}{|\omega|^2}, \qquad o = \frac{\omega \times v}{|\omega|^2} .$$
#
# **Predict.** A wheel of radius 1 rolls along $X$ on the ground $y = -1$. Its hub is at the origin, with
# $v = (2, 0, 0)$ and $\omega = (0, 0, -2)$. Where is its screw axis?
#
# <details><summary>Answer</summary>
#
# Not at the hub, but at $o = (0, -4, 0)/4 = (0, -1, 0)$, where it touches the ground. That is the point which
# is at rest. The pitch is zero, as for any turning in a plane.
#
# </details>

# %% tags=["guard"]
for v, omega in [([0.3, -1, 2], np.array([1, 0.5, 2])), ([2, 0, 0], np.array([0, 0, -2]))]:
    h, o = omega @ v / (omega @ omega), np.cross(omega, v) / (omega @ omega)
    assert np.allclose(np.cross(o, omega) + h * omega, v) and np.isclose(o @ omega, 0)
assert h == 0 and list(o) == [0, -1, 0]

# %% [markdown]
# ## The exponential
#
# Now let the joint run at unit rate, for a time $q$. With a 1 under $p$, its velocity is a matrix times $p$:
#
# $$\frac{d}{dt}\begin{bmatrix} p \\ 1 \end{bmatrix} = [\mathcal S] \begin{bmatrix} p \\ 1 \end{bmatrix}, \qquad [\mathcal S] = \begin{bmatrix} S(\omega) & v \\ 0 & 0 \end{bmatrix}.$$
#
# The solution of $\dot x = a\,x$ is $e^{at}x_0$, and it is the same for a matrix, with
# $e^A = I + A + A^2/2! + \cdots$. So the 4×4 matrix $e^{[\mathcal S]q}$ takes every point of the body to its new place.
#
# We need not sum the series, because we know what the motion is. A point turns about the axis, to
# $o + R\,(p - o)$, and advances by $h\,q$. With $R$ the rotation by $q$ about the unit vector $\omega$,
#
# $$e^{[\mathcal S]q} = \begin{bmatrix} R & (I - R)\,o + h\,q\,\omega \\ 0 & 1 \end{bmatrix}, \qquad \text{or} \begin{bmatrix} I & q\,v \\ 0 & 1 \end{bmatrix} \text{ for a slider}.$$
#
# Let SymPy check that on a door, hinged on the vertical through $(a, 0, 0)$. Its screw is $(0, -a, 0;\ 0, 0, 1)$.

# %%
a, q1 = sp.symbols("a q1", real=True)
door = sp.Matrix([[0, -1, 0, 0], [1, 0, 0, -a], [0, 0, 0, 0], [0, 0, 0, 0]])
swung = sp.simplify((door * q1).exp())
rk.show(swung, name=r"e^{[\mathcal{S}] q_1}")

# %% [markdown]
# The last column is $(I - R)\,o$. It is where the origin goes, on a circle round the hinge.

# %% tags=["guard"]
assert sp.simplify(swung[:3, :3] - rk.rot_z(q1)).is_zero_matrix
assert sp.simplify(swung[:3, 3] - (sp.eye(3) - rk.rot_z(q1)) @ sp.Matrix([a, 0, 0])).is_zero_matrix
nut = sp.simplify(((door + sp.SparseMatrix(4, 4, {(2, 3): 3})) * q1).exp())
assert sp.simplify(nut - swung) == sp.Matrix(sp.SparseMatrix(4, 4, {(2, 3): 3 * q1}))

# %% [markdown]
# ## The product of exponentials
#
# Call the photograph's pose $q = 0$. Measure the screws $\mathcal S_1 \dots \mathcal S_n$ and the tool's pose $M$
# there, all in the world's frame. Then move the joints one at a time.
#
# **Predict.** A screw is right only while its axis is where the photograph shows it. Which joint should you
# move first?
#
# <details><summary>Answer</summary>
#
# The last. A joint moves only the axes that come after it, so work from the tip to the base.
#
# </details>

# %% [markdown]
# Each arc is one exponential, acting on the tool's frame. Press play. Then switch the order to **base to tip**,
# and play it again. **Does the frame still end up on the hand?**

# %%
rk.explore(arm, q=np.radians([40, 50, 60]), layers="exponentials", poses={})

# %% [markdown]
# No. Once joint 1 has turned, $\mathcal S_2$ describes a place where joint 2 no longer is. From the tip
# inwards, each axis is still at home when its turn comes.
#
# Each motion is given in the world's frame, so it multiplies on the left. The first to act stands next to $M$:
#
# $$T(q) = e^{[\mathcal S_1]q_1}\; e^{[\mathcal S_2]q_2} \cdots e^{[\mathcal S_n]q_n}\; M .$$
#
# This is the **product of exponentials**, and it solves the puzzle. It takes six numbers a joint where DH
# takes four, but it needs only two frames, and has no special case for parallel axes.

# %% [markdown]
# ### An elbow arm, by eye
#
# At $q = 0$ this arm's shoulder is at the height $d$, and its two links lie along $X$. The shoulder and the
# elbow turn about $-Y$, so that a positive angle lifts the tool.
#
# | joint | $\omega$ | a point $o$ | $v = o \times \omega$ |
# |:--|:--|:--|:--|
# | waist | $(0, 0, 1)$ | $(0, 0, 0)$ | $(0, 0, 0)$ |
# | shoulder | $(0, -1, 0)$ | $(0, 0, d)$ | $(d, 0, 0)$ |
# | elbow | $(0, -1, 0)$ | $(l_1, 0, d)$ | $(d, 0, -l_1)$ |
#
# The tool is at $(l_1 + l_2,\ 0,\ d)$. The library takes $M$ and a row for each screw.

# %%
d, l1, l2 = sp.symbols("d l1 l2")
table = [[0, 0, 0, 0, 0, 1], [d, 0, 0, 0, -1, 0], [d, 0, -l1, 0, -1, 0]]
elbow = rk.Arm.from_screws(rk.transform(translation=[l1 + l2, 0, d]), table)
rk.show(elbow.pose(elbow.symbols)[:3, 3], name="p")

# %% [markdown] tags=["modified"]
# That is a 2R, standing upright on a turntable. If you have a DH table already, read the screws from its frames
# at $q = 0$: joint $i$ has $\omega = Z_i$ and $o = O_i$. `rk.screws(arm)` does so.

# %% [markdown] tags=["standard"]
# That is a 2R, standing upright on a turntable. If you have a DH table already, read the screws from its frames
# at $q = 0$: joint $i$ has $\omega = Z_{i-1}$ and $o = O_{i-1}$, and a slider has $v = Z_{i-1}$. `rk.screws(arm)` does so.

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Joint $i$ acts along $Z_{i-1}$ through $O_{i-1}$, so $\mathcal S_i = (O_{i-1} \times Z_{i-1},\ Z_{i-1})$, or
# $(Z_{i-1},\ 0)$ if it slides. The screws themselves belong to the arm, and are the same from either table.
#
# </details>

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# Joint $i$ acts along $Z_i$ through $O_i$, so $\mathcal S_i = (O_i \times Z_i,\ Z_i)$, or
# $(Z_i,\ 0)$ if it slides. The screws themselves belong to the arm, and are the same from either table.
#
# </details>

# %% tags=["guard"]
t1, t2, t3 = elbow.symbols
out, up = l1 * sp.cos(t2) + l2 * sp.cos(t2 + t3), l1 * sp.sin(t2) + l2 * sp.sin(t2 + t3)
upright = sp.Matrix([out * sp.cos(t1), out * sp.sin(t1), d + up])
assert sp.simplify(elbow.pose(elbow.symbols)[:3, 3] - upright).is_zero_matrix
q = np.array([0.4, -1, 1.2, 0.5, 0.8, 0.3])
for robot, first in [(rk.ur5(), 0), (rk.ur5().to_dh("modified"), 1)]:
    home = robot.frames(np.zeros(6))
    read = [[*np.cross(F[:3, 3], F[:3, 2]), *F[:3, 2]] for F in home[first : first + 6]]
    assert np.allclose(read, rk.screws(rk.ur5()))
    factors = [rk.Arm.from_screws(np.eye(4), [x]).pose([q[i]]) for i, x in enumerate(read)]
    assert np.allclose(np.linalg.multi_dot([*factors, home[-1]]), robot.pose(q))

# %% [markdown]
# ## A twist in another frame
#
# A twist *in a frame* means two things: it is written in that frame's axes, and its $v$ is taken at that
# frame's origin. To change frame, we change both, as in lecture 03.
#
# Let $T = (R, p)$ be the pose of $\{b\}$ in $\{a\}$. First turn both halves into the axes of $\{a\}$. Then move
# the point by $-p$, from the origin of $\{b\}$ to that of $\{a\}$:
#
# $$\omega_a = R\,\omega_b, \qquad v_a = R\,v_b + \omega_a \times (-p) = R\,v_b + S(p)\,R\,\omega_b .$$
#
# The 6×6 matrix that does this is the **adjoint** of $T$, and $\mathcal V_a = \operatorname{Ad}(T)\,\mathcal V_b$
# for any twist $\mathcal V = (v, \omega)$. Like $T$ itself it can be read in a second way: it *carries* a screw
# along with the motion $T$. You will put its four blocks together in the lab.
#
# For example, the tool sees the screws at $q = 0$ as $\mathcal B_i = \operatorname{Ad}(M^{-1})\,\mathcal S_i$. Motions
# given in the tool's own frame multiply on the right, which gives the **body form** of the product:
#
# $$T(q) = M\; e^{[\mathcal B_1]q_1} \cdots e^{[\mathcal B_n]q_n} .$$

# %%
rk.show(rk.screws(elbow, frame="body").T, name=r"[\mathcal{B}_1\ \mathcal{B}_2\ \mathcal{B}_3]")

# %% [markdown]
# The height $d$ has gone, since the tool cannot tell where the floor is. Each $v$ is now the *tool's* velocity.

# %% [markdown]
# ## One Jacobian, three viewpoints
#
# A Jacobian's columns are twists, so it too needs a point and some axes. Ours, the **geometric** Jacobian, has a
# mixed choice: the tool's origin, but the base's axes.
#
# Use the slider to move the ringed point, and switch the axes. **Which of the two changes the arrows,
# and which only the numbers?**

# %%
rk.explore(arm, q=np.radians([20, 50, 45]), layers="viewpoint", poses={})

# %% [markdown]
# Another point has another velocity, so the arrows change. Other axes only describe the same arrows
# differently. The arm's motion is the same throughout.
#
# | Jacobian | $v$ is taken at | axes | from ours, $J$ |
# |:--|:--|:--|:--|
# | geometric, $J$ | the tool's origin | base | |
# | **space**, $J_s$ | the world's origin | base | move the point by $-p$ |
# | **body**, $J_b$ | the tool's origin | tool | turn both halves by $R^T$ |
#
# Here $T = (R, p)$ is the tool's pose, and so $J_s = \operatorname{Ad}(T)\,J_b$. Verify both on a UR5, with
# lecture 03's two operations:

# %%
ur5, q = rk.ur5(), np.array([0.4, -1, 1.2, 0.5, 0.8, 0.3])
T, J = ur5.pose(q), rk.jacobian(ur5, q)
J_s, J_b = rk.space_jacobian(ur5, q), rk.body_jacobian(ur5, q)
print("J_s is J at another point:", np.allclose(J_s, rk.shift_jacobian(J, -T[:3, 3])))
print("J_b is J in other axes:   ", np.allclose(J_b, rk.rotate_jacobian(J, T[:3, :3].T)))

# %% [markdown]
# **Predict.** Could the arm be singular by one of these Jacobians, and not by another?
#
# <details><summary>Answer</summary>
#
# No. Both changes can be undone, so all six rows together keep their rank. Each change even has the
# determinant 1. But the top three rows *alone* do depend on the point.
#
# </details>

# %%
print("determinants:", np.linalg.det([J, J_s, J_b]).round(5))

# %% [markdown]
# Statics carries over too. $\tau = J_s^T F_s = J_b^T F_b$, if each wrench has the axes of its Jacobian, and its
# moment is taken about that Jacobian's point.

# %% [markdown]
# ### The space Jacobian from the product
#
# Column $i$ of $J_s$ is joint $i$'s screw where it is *now*. It began as $\mathcal S_i$, and the joints before it
# have carried it along:
#
# $$J_{s,i} = \operatorname{Ad}\big(e^{[\mathcal S_1]q_1} \cdots e^{[\mathcal S_{i-1}]q_{i-1}}\big)\; \mathcal S_i .$$
#
# So the first column never changes, and no column depends on $q_n$. The body Jacobian is the mirror image:
# its last column never changes, and no column depends on $q_1$.


# %% tags=["guard"]
def moved(twist, F):
    return rk.shift_jacobian(rk.rotate_jacobian(twist[:, None], F[:3, :3]), -F[:3, 3])[:, 0]


M, S, B = ur5.pose(np.zeros(6)), rk.screws(ur5), rk.screws(ur5, frame="body")
in_tool = [rk.Arm.from_screws(np.eye(4), [x]).pose([q[i]]) for i, x in enumerate(B)]
assert np.allclose(np.linalg.multi_dot([M, *in_tool]), T)
for i in range(6):
    before = np.linalg.multi_dot([np.eye(4), np.eye(4), *factors[:i]])
    assert np.allclose([moved(S[i], before), moved(J_b[:, i], T)], J_s[:, i])
    assert np.allclose(moved(S[i], np.linalg.inv(M)), B[i])
assert np.allclose(rk.space_jacobian(ur5, q + np.eye(6)[5]), J_s)
assert np.allclose(rk.body_jacobian(ur5, q + np.eye(6)[0]), J_b) and np.allclose(J_b[:, 5], B[5])
assert np.allclose(np.linalg.det([J_s, J_b]), np.linalg.det(J))
force = np.array([1, -2, 3])
assert np.allclose(J_s.T @ [*force, *np.cross(T[:3, 3], force)], J[:3].T @ force)
assert not rk.screws(elbow, frame="body").has(d)

# %% [markdown]
# ## Break it: the wrong point
#
# **Predict.** Only the UR5's waist turns, at 1 rad/s, and the whole arm sweeps round. You read the tool's
# velocity from the top three rows of $J_s\,\dot q$. What do you get?
#
# <details><summary>Answer</summary>
#
# Zero. The waist's axis passes through the origin, so the glass body is at rest *there*.
#
# </details>

# %%
v, omega = np.split(J_s @ [1, 0, 0, 0, 0, 0], 2)
print(f"the size of v:         {np.linalg.norm(v):.2f} m/s")
print(f"the size of v + ω × p: {np.linalg.norm(v + np.cross(omega, T[:3, 3])):.2f} m/s")

# %% [markdown]
# A safety check built on the first number would call this arm still. The tool's velocity is $v + \omega \times p$.
#
# Before you use anyone's Jacobian, ask three questions. At which point? In which axes? And is $v$ first, or
# $\omega$? For Lynch and Park's order, this lecture's routines for screws and for $J_s$ and $J_b$ take
# `angular_first=True`.

# %% tags=["guard"]
assert np.allclose(v, 0) and np.allclose(v + np.cross(omega, T[:3, 3]), J[:3, 0])
assert np.allclose(rk.space_jacobian(ur5, q, angular_first=True)[:3], J_s[3:])

# %% [markdown]
# ## Recap
#
# - A joint's screw is $(o \times \omega,\ \omega)$, or $(u,\ 0)$: the column rule, taken at the world's origin.
# - $e^{[\mathcal S]q}$ is the motion along that screw, and $T = e^{[\mathcal S_1]q_1} \cdots e^{[\mathcal S_n]q_n} M$, with everything measured at $q = 0$.
# - The adjoint changes a twist's axes and its point together.
# - $J_s$ is our Jacobian at the world's origin, and $J_b$ is ours in the tool's axes.
#
# In [lab 10](../exercises/10_screws.ipynb) you build a UR5's kinematics from its screws alone.

# %% [markdown]
# ## Where to read on
#
# Of these books, Lynch and Park's is the one that works with screws. For the others, this is the nearest topic.
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | §5.11, velocities in another frame |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 4, the Jacobian |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §3.1, the geometric Jacobian |
# | Lynch and Park, *Modern Robotics*, 2017 | chapters 3 and 4, and §5.1; appendix C for DH |
#
# **Practise** for an exam: [Jacobians in a handy frame](../exercises/practice.ipynb#tall_jacobian).
