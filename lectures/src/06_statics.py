# %% [markdown]
# # 06 Statics
#
# **You need** velocity propagation from [lecture 02](02_velocity_propagation.ipynb), the column rule
# from [lecture 03](03_explicit_form.ipynb), and the velocity ellipse from [lecture 05](05_singularities.ipynb).
#
# **Afterwards you can** find the joint torques for any push in two ways, get their signs right, hold up
# an arm's own weight, and say in which directions it is strong. About 60 minutes.

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import robokit as rk

# %% [markdown]
# ## A puzzle: a weak arm that carries 1,000 N
#
# A planar 2R has links of 1 m, and motors that can give 15 N·m each. With link 1 level and the elbow
# at 60°, it can press down with 10 N and no more: the weight of a bag of sugar.
#
# Stand the same arm straight up, and it will carry 1,000 N with its motors switched off. A
# weightlifter with locked elbows knows the trick. Where did the load go?
#
# Today nothing moves, and at first the links weigh nothing. We ask what each joint must do so that the tool
# pushes with a given force.

# %% [markdown]
# ## One joint: velocity and force are duals
#
# Take one revolute joint at the origin, with the tip at $p = (p_x, p_y)$. Turning at $\dot\theta$
# gives the tip the velocity $\omega \times p$. Pushing with a force $f$ at the tip takes the torque
# $p \times f$. Write out both:
#
# $$v = \begin{bmatrix} -p_y \\ p_x \end{bmatrix} \dot\theta, \qquad \tau = p_x f_y - p_y f_x = \begin{bmatrix} -p_y & p_x \end{bmatrix} \begin{bmatrix} f_x \\ f_y \end{bmatrix}.$$
#
# The same two numbers appear, once as a column and once as a row: $v = J\,\dot\theta$ and
# $\tau = J^T f$. A long lever makes the tip fast, and by the same factor makes it weak. Velocity and
# force are called **duals**. Does that survive in an arm with many joints?
#
# **Predict.** The bent 2R below pushes on something. Can it push in a direction that needs no torque
# at the elbow? And none at the shoulder?
#
# <details><summary>Answer</summary>
#
# Yes to each. A force has no moment about a point on its own line. Push along link 2 and the elbow
# rests. Push along the line from the shoulder to the tip, and the shoulder rests.
#
# </details>

# %% [markdown]
# Drag the force round. **Where is its dashed line when a torque changes sign?**

# %% tags=["modified"]
arm, bent = rk.planar(1, 1), np.radians([0, 60])
rk.explore(arm, q=bent, layers="force", force=[0, -1])

# %% tags=["standard"]
arm, bent = rk.planar(1, 1, convention="standard"), np.radians([0, 60])
rk.explore(arm, q=bent, layers="force", force=[0, -1])

# %% [markdown]
# A torque changes sign as the line crosses that joint. Its size is the force times the joint's
# distance from the line. At the start those distances are 1.5 m and 0.5 m, so pressing down with 1 N
# takes $\tau = (-1.5, -0.5)$ N·m, both clockwise. A 15 N·m shoulder gives out at the puzzle's 10 N.
# We will come back to the grey ellipse.

# %% tags=["guard"]
px, py, fx, fy = sp.symbols("px py fx fy")
lever = sp.Matrix([px, py, 0])
assert sp.Matrix([0, 0, 1]).cross(lever) == sp.Matrix([-py, px, 0])
assert lever.cross(sp.Matrix([fx, fy, 0]))[2] == px * fy - py * fx
assert np.allclose(rk.joint_torques(arm, bent, [0, -10, 0]), [-15, -5])

# %% [markdown]
# ## Link by link: force propagation
#
# A tool can twist as well as push. We stack its force $f$ and its moment $n$, taken about the tool's
# origin, into a **wrench** $F = (f, n)$, the partner of $(v, \omega)$. Fix the sign now:
# **$F$ is what the tool exerts on its surroundings.**

# %% [markdown] tags=["modified"]
# Let $f_i$ and $n_i$ be what link $i-1$ exerts on link $i$, with the moment about the origin $O_i$.
# Link $i$ in turn exerts $f_{i+1}$ and $n_{i+1}$ on the next link, and feels their opposites.
#
# Cut one link free, and draw all that acts on it: its **free-body diagram**.
#
# Look at link 2, then link 1. **The two forces are equal and opposite. Why are the two moments not?**

# %% [markdown] tags=["standard"]
# Let $f_i$ and $n_i$ be what link $i-1$ exerts on link $i$, with the moment about $O_{i-1}$, the origin on joint $i$.
# Link $i$ in turn exerts $f_{i+1}$ and $n_{i+1}$ on the next link, and feels their opposites.
#
# Cut one link free, and draw all that acts on it: its **free-body diagram**.
#
# Look at link 2, then link 1. **The two forces are equal and opposite. Why are the two moments not?**

# %%
rk.explore(arm, q=bent, layers="free_body", force=[0, -1], poses={})

# %% [markdown] tags=["modified"]
# The two forces act along different lines, so together they would spin the link. The moment at the near
# end must stop that too. On link 1 it is 1 N × 1 m more than the 0.5 N·m at the far end.
#
# The link does not move, so the forces on it cancel, and so do the moments about $O_i$. With $P$ running from $O_i$ to $O_{i+1}$,
#
# $$f_i - f_{i+1} = 0, \qquad n_i - n_{i+1} + P \times (-f_{i+1}) = 0 .$$
#
# In words: the force passes through unchanged, and picks up a moment on the way.

# %% [markdown] tags=["standard"]
# The two forces act along different lines, so together they would spin the link. The moment at the near
# end must stop that too. On link 1 it is 1 N × 1 m more than the 0.5 N·m at the far end.
#
# The link does not move, so the forces on it cancel, and so do the moments about $O_{i-1}$. With $P$ running from $O_{i-1}$ to $O_i$,
#
# $$f_i - f_{i+1} = 0, \qquad n_i - n_{i+1} + P \times (-f_{i+1}) = 0 .$$
#
# In words: the force passes through unchanged, and picks up a moment on the way.

# %% [markdown] tags=["modified"]
# ### Each link in its own axes
#
# As in lecture 02, this is easiest by hand if each link uses its own axes. Let $R$ and $P$ be the rotation and
# the origin of frame $\{i+1\}$ in frame $\{i\}$:
#
# $$f_i = R\,f_{i+1}, \qquad n_i = R\,n_{i+1} + P \times f_i .$$
#
# Of these six numbers the bearings carry five. The motor supplies only the one along the joint's
# axis, which in modified DH is $z = (0, 0, 1)$:
#
# $$\tau_i = n_i \cdot z \ \text{ (revolute, in N·m)}, \qquad \tau_i = f_i \cdot z \ \text{ (prismatic, in N)}.$$
#
# Velocities went outwards, from a base that we knew to be still. Forces go **inwards**, from a tool
# whose wrench we know.

# %% [markdown] tags=["standard"]
# ### Each link in its own axes
#
# By hand it is easiest to write $f_i$ and $n_i$ in the frame that lies on joint $i$, which is $\{i-1\}$. Then each step uses one link matrix.
# Let $R$ and $P$ be the rotation and the last column of $T_{i-1,i}$:
#
# $$f_i = R\,f_{i+1}, \qquad n_i = R\,n_{i+1} + P \times f_i .$$
#
# Of these six numbers the bearings carry five. The motor supplies only the one along the joint's
# axis $Z_{i-1}$, which in these axes is $z = (0, 0, 1)$:
#
# $$\tau_i = n_i \cdot z \ \text{ (revolute, in N·m)}, \qquad \tau_i = f_i \cdot z \ \text{ (prismatic, in N)}.$$
#
# Velocities went outwards, from a base that we knew to be still. Forces go **inwards**, from a tool
# whose wrench we know. Start with that wrench as $f_{n+1}$ and $n_{n+1}$, in the axes of $\{n\}$ and about $O_n$.

# %% [markdown] tags=["modified"]
# ### The 2R, step by step
#
# Let the tool exert $(f_x, f_y, 0)$, in its **own** axes, and no moment. Frame $\{2\}$ has the same axes, and
# $P = (l_2, 0, 0)$. So
#
# $$f_2 = (f_x,\ f_y,\ 0), \qquad n_2 = P \times f_2 = (0,\ 0,\ l_2 f_y).$$
#
# For link 1, $R = R_z(\theta_2)$ and $P = (l_1, 0, 0)$. That $R$ leaves $n_2$ as it is:
#
# $$f_1 = (c_2 f_x - s_2 f_y,\ \ s_2 f_x + c_2 f_y,\ \ 0), \qquad n_1 = n_2 + P \times f_1 = \big(0,\ 0,\ l_2 f_y + l_1 (s_2 f_x + c_2 f_y)\big).$$
#
# The library keeps every link's force and moment, which is what you need to choose the bearings.

# %% [markdown] tags=["standard"]
# ### The 2R, step by step
#
# Let the tool exert $f_3 = (f_x, f_y, 0)$, in its **own** axes, and no moment. For link 2, $R = R_z(\theta_2)$ and
# $P = (l_2 c_2,\ l_2 s_2,\ 0)$. So, in the axes of $\{1\}$,
#
# $$f_2 = (c_2 f_x - s_2 f_y,\ \ s_2 f_x + c_2 f_y,\ \ 0), \qquad n_2 = P \times f_2 = (0,\ 0,\ l_2 f_y).$$
#
# For link 1, $R = R_z(\theta_1)$ and $P = R\,(l_1, 0, 0)$. It saves work to take the cross product before turning, and $R$ leaves
# a vector along $z$ as it is:
#
# $$f_1 = R\,f_2, \qquad n_1 = R\,\big(n_2 + (l_1, 0, 0) \times f_2\big) = \big(0,\ 0,\ l_2 f_y + l_1 (s_2 f_x + c_2 f_y)\big).$$
#
# The library keeps these forces and moments, which you need to choose the bearings. Its row $i$ is in frame $\{i\}$, at the
# **far** end of link $i$. So beside $\tau_i$ you see our $f_{i+1}$ and $n_{i+1}$, and the last row is the tool's wrench.

# %% tags=["modified"]
l1, l2, q1, q2, fx, fy = sp.symbols("l1 l2 q1 q2 f_x f_y")
loads = rk.propagate_force(rk.planar(l1, l2), [q1, q2], [fx, fy, 0], frame="tool")
loads

# %% tags=["standard"]
l1, l2, q1, q2, fx, fy = sp.symbols("l1 l2 q1 q2 f_x f_y")
two_links = rk.planar(l1, l2, convention="standard")
loads = rk.propagate_force(two_links, [q1, q2], [fx, fy, 0], frame="tool")
loads

# %% [markdown]
# **Predict.** Write the two torques as a matrix times $(f_x, f_y)$. Have you seen that matrix before?
#
# <details><summary>Answer</summary>
#
# It is lecture 02's Jacobian in tool axes, **transposed**:
#
# $$\begin{bmatrix} \tau_1 \\ \tau_2 \end{bmatrix} = \begin{bmatrix} l_1 s_2 & l_1 c_2 + l_2 \\ 0 & l_2 \end{bmatrix} \begin{bmatrix} f_x \\ f_y \end{bmatrix}.$$
#
# </details>

# %% tags=["guard"]
s2, c2 = sp.sin(q2), sp.cos(q2)
assert loads.force.tolist() == [[c2 * fx - s2 * fy, s2 * fx + c2 * fy, 0], [fx, fy, 0]]
by_hand = sp.Matrix([[l1 * s2, l1 * c2 + l2], [0, l2]])
assert (loads.torques - by_hand @ sp.Matrix([fx, fy])).expand().is_zero_matrix
assert rk.jacobian(rk.planar(l1, l2), [q1, q2], frame="tool", rows="vx vy") == by_hand.T

# %% tags=["guard", "standard"]
assert sp.simplify(loads.moment).tolist() == [[0, 0, l2 * fy], [0, 0, 0]]

# %% [markdown] tags=["modified"]
# ### Any arm
#
# Here are the same steps as a loop, for a wrench in base axes. They need each frame to sit on its own joint,
# so the first line sees to that. In the loop `n` is the moment, and `arm.n` is still the number of joints.


# %% [markdown] tags=["standard"]
# ### Any arm
#
# Here are the same steps as a loop, for a wrench in base axes. They need standard frames, so the first line
# sees to that. The first step goes from the tool to frame $\{n\}$, and passes no joint. In the loop `n` is the moment, and
# `arm.n` is still the number of joints.


# %% tags=["modified"]
def torques_by_propagation(arm, q, F):
    frames = arm.to_dh("modified").frames(q)  # {0}, {1}, ... {n}, then the tool.
    R_0_tool = frames[-1, :3, :3]
    f, n = R_0_tool.T @ F[:3], R_0_tool.T @ F[3:]
    tau = np.zeros(arm.n)
    for i in range(arm.n, 0, -1):
        T = np.linalg.inv(frames[i]) @ frames[i + 1]
        R, P = T[:3, :3], T[:3, 3]
        f = R @ f
        n = R @ n + np.cross(P, f)
        tau[i - 1] = f[2] if arm.prismatic[i - 1] else n[2]
    return tau


rk.show(torques_by_propagation(arm, bent, [0, -1, 0, 0, 0, 0]), name=r"\tau")


# %% tags=["standard"]
def torques_by_propagation(arm, q, F):
    frames = arm.to_dh("standard").frames(q)  # {0}, {1}, ... {n}, then the tool.
    R_0_tool = frames[-1, :3, :3]
    f, n = R_0_tool.T @ F[:3], R_0_tool.T @ F[3:]
    tau = np.zeros(arm.n)
    for i in range(arm.n + 1, 0, -1):
        T = np.linalg.inv(frames[i - 1]) @ frames[i]
        R, P = T[:3, :3], T[:3, 3]
        f = R @ f
        n = R @ n + np.cross(P, f)
        if i <= arm.n:
            tau[i - 1] = f[2] if arm.prismatic[i - 1] else n[2]
    return tau


rk.show(torques_by_propagation(arm, bent, [0, -1, 0, 0, 0, 0]), name=r"\tau")

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Joint $i$ is at $O_{i-1}$, so take $n_i$ about that point, and the motor's share along $Z_{i-1}$. In base axes,
#
# $$f_i = f_{i+1}, \qquad n_i = n_{i+1} + (O_i - O_{i-1}) \times f_i, \qquad \tau_i = n_i \cdot Z_{i-1} \ \text{ or } \ f_i \cdot Z_{i-1}.$$
#
# Start with the tool's moment about $O_n$. Without its `to_dh`, our loop would give `rk.ur5()` the moments about
# the wrong axes, with no warning. The next section's $\tau = J^T F$ is the same in both conventions.
#
# </details>

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# Frame $\{i\}$ lies on joint $i$. So write $f_i$ and $n_i$ in its axes, with the moment about $O_i$. The formulas look the same,
# but $R$ and $P$ come from the *next* link matrix, $T_{i,i+1}$.
#
# Without its `to_dh`, our loop would give `rk.panda()` the moments about the wrong axes, with no warning. The next
# section's $\tau = J^T F$ is the same in both conventions.
#
# </details>

# %% tags=["guard"]
assert np.allclose(torques_by_propagation(arm, bent, [0, -1, 0, 0, 0, 0]), [-1.5, -0.5])
q, F = [0.3, 1.1, 0.6, 0.5, 0.9, 0.2], np.array([4, -7, 10, 1, 2, -3])
for theirs in [rk.ur5(), rk.puma560(), rk.stanford().to_dh("standard")]:
    T, tau = theirs.frames(q), rk.jacobian(theirs, q).T @ F
    assert np.allclose(torques_by_propagation(theirs, q, F), tau)
    moments = F[3:] + np.cross(T[7, :3, 3] - T[:6, :3, 3], F[:3])
    borne = np.where(theirs.prismatic[:, None], F[:3], moments)
    assert np.allclose(np.sum(borne * T[:6, :3, 2], axis=1), tau)
panda, q = rk.panda(), [*q, 0.7]  # It has a tool, and a table in modified DH.
assert np.allclose(torques_by_propagation(panda, q, F), rk.jacobian(panda, q).T @ F)

# %% [markdown]
# ## All at once: virtual work
#
# If we want only the torques, there is a shorter road. Imagine that the joints move by a tiny
# $\delta q$. The tool then shifts and turns by $\delta x = J\,\delta q$, where $J$ is the basic
# Jacobian. The motors do the work $\tau^T \delta q$, and the tool does the work $F^T \delta x$ on
# its surroundings. Rigid links store no energy and ideal bearings waste none, so the two are equal:
#
# $$\tau^T \delta q = F^T J\,\delta q .$$
#
# This holds for *every* $\delta q$ that we can imagine, so $\tau^T = F^T J$. Transpose it:
#
# $$\boxed{\ \tau = J^T F\ }$$
#
# **By power** the argument is the same. Let the arm creep at any rates $\dot q$. The power going in,
# $\tau^T \dot q$, equals the power coming out, $f \cdot v + n \cdot \omega = F^T J\,\dot q$.
#
# So $J$ carries velocities outwards and $J^T$ carries forces inwards. Nothing is inverted: the formula
# works for any number of joints, and at singularities too. Each $\tau_j$ is column $j$ of $J$ dotted
# with $F$, so **a joint feels a force just as far as it could move the tool along it**.

# %%
J_2R = rk.jacobian(rk.planar(l1, l2), [q1, q2], rows="vx vy")
rk.show(J_2R.T @ sp.Matrix([fx, fy]), name=r"\tau")

# %% [markdown]
# This time the force is in base axes. Each row is the lever's $p_x f_y - p_y f_x$, with $p$ running from that joint to the tip.
#
# ### Verify it
#
# Propagation balanced forces, and virtual work counted energy. They share no step, so let them test
# each other, on a UR5 in a general pose. `rk.joint_torques` is the library's $J^T F$.

# %%
ur5, q, F = rk.ur5(), [0.3, 1.1, 0.6, 0.5, 0.9, 0.2], np.array([4, -7, 10, 1, 2, -3])
J = rk.jacobian(ur5, q)
print("propagation:", rk.show(torques_by_propagation(ur5, q, F), digits=3))
print("JᵀF:        ", rk.show(J.T @ F, digits=3))
print("library:    ", rk.show(rk.joint_torques(ur5, q, F), digits=3))

# %% [markdown]
# ### Two traps
#
# **The sign.** A load that acts *on* the tool is the opposite of $F$. A hanging bag pulls the tool
# down, so the tool pulls the bag up, and $\tau = -J^T F_\text{load}$.
#
# **The axes.** $J$ and $F$ must be in the same axes, and about the same point. A wrist sensor reports
# in the tool's axes. Either rotate both $f$ and $n$ into the base's, or use the tool-frame Jacobian.

# %% tags=["guard"]
assert np.allclose(rk.joint_torques(ur5, q, F), J.T @ F)
F_tool = (F.reshape(2, 3) @ ur5.pose(q)[:3, :3]).ravel()
assert np.allclose(rk.jacobian(ur5, q, frame="tool").T @ F_tool, J.T @ F)
assert J_2R[:, 1] == sp.Matrix([-l2 * sp.sin(q1 + q2), l2 * sp.cos(q1 + q2)])

# %% [markdown]
# ## The Stanford arm pushes
#
# The boom is level and 0.5 m long, and the wrist centre presses down with 20 N.
#
# **Predict.** How many of the six motors have work to do?
#
# <details><summary>Answer</summary>
#
# One. Only the shoulder can move the wrist centre up or down, so only it feels the force:
# 20 N × 0.5 m = 10 N·m.
#
# </details>

# %% [markdown]
# Now add a force along the boom, $F_x$. **The slider feels it, of course. Does anything else?**

# %%
stanford, level = rk.stanford(), [0, np.pi / 2, 0.5, 0, np.pi / 2, 0]
rk.explore(stanford, q=level, layers="force", force=[0, 0, -20])

# %% [markdown]
# The waist does. The boom is set off from the waist's axis by $d_2 = 0.154$ m, and that is a lever:
# 20 N along the boom takes 20 N from the slider, and 3.08 N·m from the waist.
#
# The wrist motors feel no force at all, because it acts where their axes meet. They do feel a
# *moment*. Drive a screw downwards with 2 N·m, and both vertical axes must supply it:

# %%
screwing = [0, 0, -20, 0, 0, -2]
print("τ =", rk.show(rk.joint_torques(stanford, level, screwing)))

# %% [markdown]
# The signs differ because joint 1's axis points up and joint 6's points down.

# %% tags=["guard"]
assert np.allclose(rk.joint_torques(stanford, level, [0, 0, -20]), [0, 10, 0, 0, 0, 0])
assert np.allclose(rk.joint_torques(stanford, level, [20, 0, 0]), [-3.08, 0, 20, 0, 0, 0])
assert np.allclose(rk.joint_torques(stanford, level, screwing), [-2, 10, 0, 0, 0, 2])

# %% [markdown]
# ## Gravity torques
#
# Real links are heavy, and holding them up is often most of a motor's work. Stand the 2R in a vertical
# plane, and give its links 3 kg and 2 kg, each centred halfway along.
#
# Move both joints. **When does the elbow rest? Does the shoulder feel what the elbow does?**

# %%
rk.explore(arm, q=np.radians([20, 30]), layers="weights", masses=[3, 2], poses={})

# %% [markdown]
# The elbow rests when link 2 is vertical, whatever link 1 does. The shoulder carries both links, so it feels both joints.
#
# We need no new law. Link $k$'s weight $m_k\,g$ is a load at its centre of mass $C_k$, where $g$ is the vector of gravity.
# Treat that point as a tool, with a Jacobian $J_v(C_k)$ of its own. Loads add, and each takes a minus sign:
#
# $$\tau = -\sum_k J_v(C_k)^T\,m_k\,g .$$
#
# $J_v(C_k)$ comes from the column rule, with $C_k$ for $O_e$. Joints beyond link $k$ cannot move it, so **their columns are zero**.

# %% [markdown] tags=["modified"]
# ### The 2R under its own weight
#
# Let the centres be $r_1$ and $r_2$ along the links. Gravity points along $-y$, so only the $v_y$ rows count. Below, $g_0$ is its size, 9.81 m/s².

# %% [markdown] tags=["standard"]
# ### The 2R under its own weight
#
# Let the centres be $r_1$ and $r_2$ along the links, from their joints. The library wants each point in its link's own frame, which is at
# the **far** end, so $C_k$ is at $(r_k - l_k, 0, 0)$. Gravity points along $-y$, so only the $v_y$ rows count. Below, $g_0$ is its size, 9.81 m/s².

# %% tags=["modified"]
m1, m2, r1, r2, g0 = sp.symbols("m1 m2 r1 r2 g0")
rise_1 = rk.jacobian(rk.planar(l1, l2), [q1, q2], link=1, point=[r1, 0, 0], rows="vy")
rise_2 = rk.jacobian(rk.planar(l1, l2), [q1, q2], link=2, point=[r2, 0, 0], rows="vy")
holding = (m1 * g0 * rise_1 + m2 * g0 * rise_2).T
rk.show(holding, name=r"\tau")

# %% tags=["standard"]
m1, m2, r1, r2, g0 = sp.symbols("m1 m2 r1 r2 g0")
rise_1 = rk.jacobian(two_links, [q1, q2], link=1, point=[r1 - l1, 0, 0], rows="vy")
rise_2 = rk.jacobian(two_links, [q1, q2], link=2, point=[r2 - l2, 0, 0], rows="vy")
holding = (m1 * g0 * rise_1.expand() + m2 * g0 * rise_2.expand()).T
rk.show(holding, name=r"\tau")

# %% [markdown]
# Each term is a weight times its *level* distance from the joint. Held straight out, our arm needs 44 N·m at the
# shoulder before it lifts anything. `rk.gravity_torques` does the sum for any arm.
#
# **Link by link** it is one more arrow in the free-body diagram. In base axes, with $r$ running to $C_i$ from the origin on joint $i$,
#
# $$f_i = f_{i+1} - m_i\,g, \qquad n_i = n_{i+1} + P \times f_{i+1} - r \times m_i\,g .$$
#
# The force now grows on its way in, so the lever $P$ takes $f_{i+1}$, and not $f_i$.

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# The sum is the same, but frame $\{k\}$ is at the *far* end of link $k$. So the middle of a planar link is at
# $(-l_k/2, 0, 0)$ in its own frame, where we have $(l_k/2, 0, 0)$. Centres of mass belong to one set of frames:
# do not carry them over to another.
#
# </details>

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# The sum is the same, but frame $\{k\}$ is at the *near* end of link $k$. So the middle of a planar link is at
# $(l_k/2, 0, 0)$ in its own frame, where we have $(-l_k/2, 0, 0)$. Centres of mass belong to one set of frames:
# do not carry them over to another.
#
# </details>

# %% tags=["guard"]
energy = g0 * (m1 * r1 * sp.sin(q1) + m2 * (l1 * sp.sin(q1) + r2 * sp.sin(q1 + q2)))
assert (holding - sp.Matrix([energy.diff(q1), energy.diff(q2)])).expand().is_zero_matrix
down, middles = np.array([0, -9.81, 0]), np.array([[0.5, 0, 0], [0.5, 0, 0]])
modified, standard = rk.planar(1, 1), rk.planar(1, 1, convention="standard")
assert rk.gravity_torques(modified, [0, 0], [3, 2], middles, gravity=down)[0].round() == 44
tau = rk.gravity_torques(modified, [0.4, 0.7], [3, 2], middles, gravity=down)
assert np.allclose(rk.gravity_torques(standard, [0.4, 0.7], [3, 2], -middles, gravity=down), tau)
P_1, P_2 = np.diff(modified.frames([0.4, 0.7])[1:, :3, 3], axis=0)
f_2, n_2 = -2 * down, -np.cross(P_2 / 2, 2 * down)
n_1 = n_2 + np.cross(P_1, f_2) - np.cross(P_1 / 2, 3 * down)
assert np.allclose([n_1[2], n_2[2]], tau)

# %% [markdown]
# ## The force ellipse
#
# Which forces can the tool exert with torques of $|\tau| \le 1$? Lecture 05 found the axes $u_i$ of the
# velocity ellipse, from $J = U \Sigma V^T$. Transposing gives $J^T u_i = \sigma_i v_i$: one newton
# along $u_i$ takes torques of size $\sigma_i$. So a unit of torque gives $1/\sigma_i$ newtons.
#
# The **force ellipse** has the same axes as the velocity ellipse, with the lengths turned upside down.
# Its semi-axes are $u_i / \sigma_i$. Here are both, each to its own scale, as the elbow straightens:

# %%
axes = plt.subplots(1, 3, figsize=(10, 3.6))[1]
for ax, elbow in zip(axes, [90, 50, 25], strict=True):
    pose = np.radians([90 - elbow / 2, elbow])
    rk.plot(arm, pose, ax=ax, layers=["ellipsoid", "force"], force=[0, 1])
    ax.set_title(f"θ₂ = {elbow}°")
plt.show()

# %%
print("speeds σ:  ", rk.show(rk.velocity_ellipsoid(arm, [0, np.pi / 2]).radii, digits=3))
print("forces 1/σ:", rk.show(rk.force_ellipsoid(arm, [0, np.pi / 2]).radii, digits=3))

# %% [markdown]
# Those are the figures for the square elbow. The grey force ellipse is long just where the violet
# velocity ellipse is thin. **An arm is strong where it is slow**, like a bicycle in low gear. You
# straighten your arms to push a car, and bend them to write.
#
# ## Back to the puzzle, and break it
#
# At a singularity one $\sigma_i$ is zero, and the force ellipse has no end. The lost direction has
# $u^T J = 0$, which is the same as $J^T u = 0$. No joint can move the tool along $u$, so no joint
# feels a force along it. The load goes through the links and bearings, straight into the ground.
#
# **Predict.** The upright arm holds 1,000 N along its length with no torque. Now the elbow slips by
# one degree. Can the 15 N·m motors still hold?
#
# <details><summary>Answer</summary>
#
# No. The tip moves 17.5 mm to the side, and 1,000 N on that lever is 17.5 N·m.
#
# </details>

# %%
for elbow in [0, 1, 5]:
    tau = rk.joint_torques(arm, np.radians([90, elbow]), [0, -1000, 0])
    print(f"θ₂ = {elbow}°: τ = {rk.show(tau, digits=1)} N·m")

# %% [markdown]
# Here the tool pulls down, as on a bar overhead. With a weight on top the signs reverse, and every slip
# makes the lever longer, so the arm buckles.
#
# There is a second price. Away from singularities a square $J^T$ can be inverted, so the motors'
# torques tell us what the tool is pushing with. At a singularity, 0 N and 1,000 N along $u$ look the
# same from the joints. The arm can *bear* such a force, but can neither feel it nor control it.

# %% tags=["guard"]
assert np.allclose(rk.joint_torques(arm, [np.pi / 2, 0], [0, -1000, 0]), 0)
assert np.allclose(rk.joint_torques(arm, np.radians([90, 1]), [0, -1000, 0]), 17.5, atol=0.05)
J_square = rk.jacobian(arm, [0, np.pi / 2], rows="vx vy")
forces = rk.force_ellipsoid(arm, [0, np.pi / 2])
assert np.allclose(np.linalg.norm(forces.directions @ J_square, axis=1) * forces.radii, 1)
assert np.allclose(forces.radii * np.linalg.svd(J_square)[1], 1)

# %% [markdown]
# ## Recap
#
# | | velocity | force |
# |:--|:--|:--|
# | at the tool | $(v, \omega) = J\,\dot q$ | $F = (f, n)$ |
# | at the joints | $\dot q$ | $\tau = J^T F$ |
# | propagates | outwards | inwards |
# | semi-axes of the ellipse | $\sigma_i u_i$ | $u_i / \sigma_i$ |
# | along a lost direction | no motion | no torque needed |
#
# $F$ is what the tool exerts, in the same axes as $J$ and about the same point. Each link's weight is
# one more load, at its centre of mass.
#
# So far we have always known the joint values. [Lecture 07](07_inverse_kinematics.ipynb) finds them
# from where the tool should be. First, do [lab 06](../exercises/06_statics.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | §5.9 and §5.10 |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 4 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §3.8 and §3.9 |
# | Lynch and Park, *Modern Robotics*, 2017 | §5.2 and §5.4 |
#
# **Practise** for an exam: [statics](../exercises/practice.ipynb#statics), [link by link](../exercises/practice.ipynb#propagation).
