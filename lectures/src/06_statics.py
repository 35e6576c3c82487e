# %% [markdown]
# # 06 Statics
#
# **You need** velocity propagation from [lecture 02](02_velocity_propagation.ipynb), the column rule
# from [lecture 03](03_explicit_form.ipynb), and the velocity ellipse from [lecture 05](05_singularities.ipynb).
#
# **Afterwards you can** find the joint torques for any push in two ways, get their signs right, and
# say in which directions an arm is strong. About 50 minutes.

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
# Today nothing moves, and the links weigh nothing. We ask what each joint must do so that the tool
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

# %%
arm, bent = rk.planar(1, 1), np.radians([0, 60])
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
#
# Let $f_i$ and $n_i$ be what link $i-1$ exerts on link $i$, with the moment about the origin $O_i$.
# Link $i$ in turn exerts $f_{i+1}$ and $n_{i+1}$ on the next link, and feels their opposites. It
# does not move, so the forces on it cancel, and so do the moments about $O_i$:
#
# $$f_i = R\,f_{i+1}, \qquad n_i = R\,n_{i+1} + P \times f_i .$$
#
# Each link uses its own axes. $R$ and $P$ are the rotation and the origin of frame $\{i+1\}$ in frame
# $\{i\}$. In words: the force passes through unchanged, and picks up a moment on the way.
#
# Of these six numbers the bearings carry five. The motor supplies only the one along the joint's
# axis, $z = (0, 0, 1)$:
#
# $$\tau_i = n_i \cdot z \ \text{ (revolute, in N·m)}, \qquad \tau_i = f_i \cdot z \ \text{ (prismatic, in N)}.$$
#
# Velocities went outwards, from a base that we knew to be still. Forces go **inwards**, from a tool
# whose wrench we know. Here is the loop, for an arm in modified DH and a wrench in base axes.
# In it `n` is the moment, and `arm.n` is still the number of joints.


# %%
def torques_by_propagation(arm, q, F):
    frames = arm.frames(q)  # {0}, {1}, ... {n}, then the tool.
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


# %%
press = np.array([0, -1, 0, 0, 0, 0])
rk.show(torques_by_propagation(arm, bent, press), name=r"\tau")

# %% [markdown]
# These are the torques in the picture. The library's version keeps every link's force and moment,
# which is what you need to choose the bearings.

# %%
rk.propagate_force(arm, bent, press)

# %% [markdown]
# Follow it from link 2. In that link's axes the downward newton is $(-0.866, -0.5, 0)$, and it acts
# 1 m along $x$, which makes a moment of $-0.5$ N·m. In link 1's axes it is $(0, -1, 0)$, and another
# metre of lever adds $-1$ N·m.

# %% tags=["guard"]
loads = rk.propagate_force(arm, bent, press)
assert np.allclose(torques_by_propagation(arm, bent, press), [-1.5, -0.5])
assert np.allclose(loads.force, [[0, -1, 0], [-0.866, -0.5, 0]], atol=1e-4)
assert np.allclose(loads.moment, [[0, 0, -1.5], [0, 0, -0.5]])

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
l1, l2, q1, q2, fx, fy = sp.symbols("l1 l2 q1 q2 f_x f_y")
J_2R = rk.jacobian(rk.planar(l1, l2), [q1, q2], rows="vx vy")
rk.show(J_2R.T @ sp.Matrix([fx, fy]), name=r"\tau")

# %% [markdown]
# Each row is the lever's $p_x f_y - p_y f_x$, with $p$ running from that joint to the tip.
#
# ### Verify it
#
# Propagation balanced forces, and virtual work counted energy. They share no step, so let them test
# each other, on the Stanford arm in a general pose. `rk.joint_torques` is the library's $J^T F$.

# %%
stanford = rk.stanford()
q, F = [0.3, 1.1, 0.6, 0.5, 0.9, 0.2], np.array([4, -7, 10, 1, 2, -3])
J = rk.jacobian(stanford, q)
print("propagation:", rk.show(torques_by_propagation(stanford, q, F), digits=3))
print("JᵀF:        ", rk.show(J.T @ F, digits=3))
print("library:    ", rk.show(rk.joint_torques(stanford, q, F), digits=3))

# %% [markdown]
# ### Two traps
#
# **The sign.** A load that acts *on* the tool is the opposite of $F$. A hanging bag pulls the tool
# down, so the tool pulls the bag up, and $\tau = -J^T F_\text{load}$.
#
# **The axes.** $J$ and $F$ must be in the same axes, and about the same point. A wrist sensor reports
# in the tool's axes. Either rotate both $f$ and $n$ into the base's, or use the tool-frame Jacobian.

# %% tags=["guard"]
assert np.allclose(torques_by_propagation(stanford, q, F), J.T @ F)
assert np.allclose(rk.joint_torques(stanford, q, F), J.T @ F)
R_tool = stanford.pose(q)[:3, :3]
F_tool = np.r_[R_tool.T @ F[:3], R_tool.T @ F[3:]]
assert np.allclose(rk.jacobian(stanford, q, frame="tool").T @ F_tool, J.T @ F)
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
level = [0, np.pi / 2, 0.5, 0, np.pi / 2, 0]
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
# $F$ is what the tool exerts, in the same axes as $J$ and about the same point.
#
# So far we have always known the joint values. [Lecture 07](07_inverse_kinematics.ipynb) finds them
# from where the tool should be. First, do [lab 06](../exercises/06_statics.ipynb).
