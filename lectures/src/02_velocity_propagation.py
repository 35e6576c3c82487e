# %% [markdown]
# # 02 Velocity propagation
#
# **You need** frames and link matrices from [lecture 00](00_frames.ipynb), the Jacobian from
# [lecture 01](01_differential_motion.ipynb), and the cross product.
#
# **Afterwards you can** work with angular velocity, find the velocity of a point in a moving frame,
# and pass velocities from link to link to get an arm's Jacobian. About 60 minutes.

# %%
import numpy as np
import sympy as sp
from IPython.display import display

import robokit as rk

# %% [markdown]
# ## A puzzle: two motors, and no motion
#
# A planar 2R has two links of 1 m, and is stretched out. Its elbow motor is locked, and its
# shoulder turns at 1 rad/s. The forearm is turning at 1 rad/s though its own joint is still, and
# the tip is doing 2 m/s.
#
# Now run the elbow *backwards* at 2 rad/s. Both motors are working, the forearm is turning just as
# fast as before, and for an instant the tip stands perfectly still. Why?
#
# A link inherits the motion of the link before it, and its own joint adds something. Today we turn
# that sentence into a formula. It will tell us how the hand *turns*, too, which the derivative of
# the tip's position could not.

# %% tags=["guard"]
for rates, speed, spin in [([1, 0], 2, 1), ([1, -2], 0, -1)]:
    assert np.allclose(rk.jacobian(rk.planar(1, 1), [0, 0]) @ rates, [0, speed, 0, 0, 0, spin])

# %% [markdown]
# ## Angular velocity
#
# At any instant, a turning body turns about some axis. Its **angular velocity** $\omega$ is the
# vector along that axis, by the right-hand rule, whose length is the rate in rad/s. It belongs to
# the whole body. Linear velocity, by contrast, differs from point to point.
#
# Put the origin on the axis, and follow a point $P$ of the body, at an angle $\phi$ from $\omega$.
# The boom below is 1 m long, and swings round its mast at 2 rad/s.
#
# Raise and lower it with $\theta_2$. **When is the tip fastest, and when does it stand still?**

# %% tags=["modified"]
mast_and_boom = [rk.Revolute(d=0.5), rk.Revolute(alpha=np.pi / 2)]
crane = rk.Arm.from_dh(mast_and_boom, tool=rk.transform(translation=[1, 0, 0]))
rk.explore(crane, q=np.radians([0, 30]), layers="spin", q_dot=[2, 0], poses={})

# %% tags=["standard"]
mast = rk.Revolute(alpha=np.pi / 2, d=0.5)
crane = rk.Arm.from_dh([mast, rk.Revolute(a=1)], convention="standard")
rk.explore(crane, q=np.radians([0, 30]), layers="spin", q_dot=[2, 0], poses={})

# %% [markdown]
# Fastest when the boom is level, and still when it lies on the axis. The tip goes round a circle of
# radius $|P|\sin\phi$, so its speed is $|\omega|\,|P|\sin\phi$, at right angles to both $\omega$ and $P$.
#
# That is exactly a cross product:
#
# $$v = \omega \times P .$$
#
# At $\phi = 60°$ it gives $(0, 0, 2) \times (0.87, 0, 0.5) = (0, 1.73, 0)$ m/s.

# %% [markdown]
# ### The cross product as a matrix
#
# $a \times b$ is linear in $b$, so some matrix does the same job. Write out the three components,
# and you can read it off. It is called the **skew operator**, because $S^T = -S$:
#
# $$a \times b = \begin{bmatrix} a_y b_z - a_z b_y \\ a_z b_x - a_x b_z \\ a_x b_y - a_y b_x \end{bmatrix} = S(a)\,b, \qquad S(a) = \begin{bmatrix} 0 & -a_z & a_y \\ a_z & 0 & -a_x \\ -a_y & a_x & 0 \end{bmatrix}.$$

# %%
S = rk.skew([1, 2, 3])
display(rk.show(S, name="S(1, 2, 3)"))
rk.show(S @ [4, 5, 6], name=r"(1, 2, 3) \times (4, 5, 6)")

# %% tags=["guard"]
assert np.allclose(rk.jacobian(crane, np.radians([0, 30]))[:3] @ [2, 0], [0, np.sqrt(3), 0])
assert np.allclose(S, [[0, -3, 2], [3, 0, -1], [-2, 1, 0]])
assert np.allclose([S @ [4, 5, 6], np.cross([1, 2, 3], [4, 5, 6])], [-3, 6, -3])

# %% [markdown]
# ## How a rotation matrix changes
#
# The columns of $R$ are the body's three axes. In a short time $\Delta t$ the body turns through the
# small angle $|\omega|\,\Delta t$, and the end of each axis moves along a little arc.
#
# The hollow arrows are those moves, divided by $\Delta t$. Shrink $\Delta t$. **What do they close in on?**

# %% tags=["modified"]
gimbal = rk.Arm.from_dh([*mast_and_boom, rk.Revolute(alpha=-np.pi / 2)])
rk.explore(gimbal, q=np.radians([0, 25, 20]), layers="rotation_rate", q_dot=[1, 0, 0], poses={})

# %% tags=["standard"]
gimbal = rk.Arm.from_dh([mast, rk.Revolute(alpha=-np.pi / 2), rk.Revolute()], convention="standard")
rk.explore(gimbal, q=np.radians([0, 25, 20]), layers="rotation_rate", q_dot=[1, 0, 0], poses={})

# %% [markdown]
# On the tangents: $\omega \times$ each axis. Halve $\Delta t$, and the gap between the two matrices halves.
# Let us take that limit by algebra.
#
# ### The limit of a small turn
#
# For a small angle $\delta$, $\cos\delta \approx 1$ and $\sin\delta \approx \delta$. So a small turn about $Z$ is
#
# $$R_z(\delta) \approx \begin{bmatrix} 1 & -\delta & 0 \\ \delta & 1 & 0 \\ 0 & 0 & 1 \end{bmatrix} = I + \delta\,S(Z).$$
#
# It adds $\delta\,Z \times P$ to every vector $P$. Nothing is special about $Z$, so a small turn about any unit
# axis $k$ is $I + \delta\,S(k)$. What we have dropped goes as $\delta^2$.
#
# In our case $\delta\,k = \omega\,\Delta t$. The turn acts on each column of $R$, so it multiplies on the left:
#
# $$R(t + \Delta t) \approx \big(I + \Delta t\,S(\omega)\big)\,R(t), \qquad \frac{R(t + \Delta t) - R(t)}{\Delta t} \approx S(\omega)\,R(t).$$

# %% tags=["guard"]
delta, k = sp.Symbol("delta"), sp.Matrix([2, -3, 6]) / 7
assert rk.rot_axis(k, delta).diff(delta).subs(delta, 0) == rk.skew(k)
assert rk.rot_z(delta).diff(delta).subs(delta, 0) == sp.Matrix([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
R_0, R_1, R_2 = gimbal.pose([[dt, 0.4, 0.3] for dt in (0, 0.1, 0.2)])[:, :3, :3]
tangents = rk.skew([0, 0, 1]) @ R_0
gaps = [np.linalg.norm(chords - tangents) for chords in ((R_1 - R_0) / 0.1, (R_2 - R_0) / 0.2)]
assert round(gaps[1] / gaps[0], 1) == 2

# %% [markdown]
# What was dropped now goes as $\Delta t$, and vanishes in the limit. Multiply by $R^T$ on the right for the second form:
#
# $$\dot R = S(\omega)\,R, \qquad S(\omega) = \dot R\,R^T .$$
#
# Here $\omega$ is in base axes, like the columns of $R$. So the nine entries of $\dot R$ hold only
# three numbers, and we can get them out.
#
# **Predict.** A wheel spins at 2 rad/s about its own $X$ axis, on a turntable that turns at 1 rad/s
# about $Z$. So $R = R_z(t)\,R_x(2t)$. Is the wheel's $\omega$ constant?
#
# <details><summary>Answer</summary>
#
# No. Both rates are constant, but the turntable carries the wheel's axle round with it.
#
# </details>

# %%
t = sp.Symbol("t")
R = rk.rot_z(t) @ rk.rot_x(2 * t)
S = sp.simplify(R.diff(t) @ R.T)
rk.show(S, name=r"\dot R\,R^T")

# %% [markdown]
# Compare it with $S(a)$, and read off $\omega = (2\cos t,\ 2\sin t,\ 1)$.
# That is 1 rad/s about $Z$, plus 2 rad/s about the axle's present direction $(\cos t, \sin t, 0)$.
# **Angular velocities add as vectors**, once they are written in the same axes.

# %% tags=["guard"]
assert sp.simplify(S - rk.skew([2 * sp.cos(t), 2 * sp.sin(t), 1])).is_zero_matrix

# %% [markdown]
# ## A point in a moving frame
#
# Let a frame $\{B\}$ travel and turn, while a point moves about inside it. Seen from $\{A\}$, the
# point is at $O_B + R\,{}^Bp$, where $R = R_{AB}$. The product rule gives three terms,
# $\dot O_B + R\,{}^B\dot p + \dot R\,{}^Bp$, and we know $\dot R$:
#
# $$v = \underbrace{v_B}_{\text{the frame travels}} + \underbrace{R\,{}^B\dot p}_{\text{the point moves in it}} + \underbrace{\omega \times (R\,{}^Bp)}_{\text{the frame turns}} .$$
#
# Here $v$, $v_B$ and $\omega$ are in the axes of $\{A\}$. Say a cart rolls along $Y$ at 1 m/s, with
# a turntable on it that spins at 2 rad/s and has made a quarter turn. A beetle, 1 m out on the
# radius that lay along $Y$ before that turn, walks outwards at 0.5 m/s. That is an arm with three joints.
#
# Move each slider in turn. **Which of the three parts depends on how far out the beetle is?**

# %% tags=["modified"]
cart, beetle = (rk.Prismatic(alpha=-np.pi / 2, limits=(0.3, 1.3)) for _ in range(2))
ride = rk.Arm.from_dh([cart, rk.Revolute(alpha=np.pi / 2), beetle])
rk.explore(ride, q=[0.8, np.pi / 2, 1], layers="moving_point", q_dot=[1, 2, 0.5], poses={})

# %% tags=["standard"]
cart, beetle = (rk.Prismatic(alpha=twist, limits=(0.3, 1.3)) for twist in (np.pi / 2, 0))
rails = rk.transform(rotation=rk.rot_x(-np.pi / 2))  # This lays the first joint's axis along Y.
rows = [cart, rk.Revolute(alpha=-np.pi / 2), beetle]
ride = rk.Arm.from_dh(rows, convention="standard", base=rails)
rk.explore(ride, q=[0.8, np.pi / 2, 1], layers="moving_point", q_dot=[1, 2, 0.5], poses={})

# %% [markdown]
# Only the frame's turning, $\omega \times (R\,{}^Bp)$. The turntable's angle swings two of the parts round,
# and where the cart is changes nothing.
#
# At the start, the quarter turn has taken the beetle's radius from $Y$ to $-X$. So $R\,{}^Bp = (-1, 0, 0)$, and
#
# $$v = (0, 1, 0) + (-0.5, 0, 0) + (0, 0, 2) \times (-1, 0, 0) = (-0.5, -1, 0).$$
#
# The turntable sweeps the beetle backwards at 2 m/s, which more than cancels the cart's 1 m/s.

# %% tags=["guard"]
place = sp.Matrix([0, t, 0]) + rk.rot_z(sp.pi / 2 + 2 * t) @ sp.Matrix([0, 1 + t / 2, 0])
assert np.allclose(np.array(place.diff(t).subs(t, 0), float).ravel(), [-0.5, -1, 0])
assert np.allclose(rk.jacobian(ride, [0.8, np.pi / 2, 1])[:3] @ [1, 2, 0.5], [-0.5, -1, 0])

# %% [markdown]
# ## From link to link
#
# An arm is a stack of such turntables. Write $\omega_i$ for the angular velocity of link $i$, and
# $v_i$ for the velocity of its origin $O_i$. In this planar 3R every joint turns at 0.5 rad/s. Step
# **up to link** from 1 to the tool. **What does each link add to the $v$ and $\omega$ before it?**

# %% tags=["modified"]
rk.explore(rk.planar(1, 0.8, 0.5), q=np.radians([15, 50, 45]), layers="propagation")

# %% tags=["standard"]
three_links = rk.planar(1, 0.8, 0.5, convention="standard")
rk.explore(three_links, q=np.radians([15, 50, 45]), layers="propagation", joint=3)

# %% [markdown] tags=["modified"]
# Each joint adds its own rate to $\omega$: 0.5, then 1, then 1.5 rad/s. Each $v$ is the one before,
# plus a piece at right angles to the link between them. That piece is $\omega_i \times P$, where $P$
# runs from $O_i$ to $O_{i+1}$.
#
# Notice that it takes $\omega_i$, and not $\omega_{i+1}$. The origin $O_{i+1}$ is *on* the axis of
# joint $i+1$, so turning that joint does not move it. If that joint slides instead, it adds nothing
# to $\omega$, and $O_{i+1}$ is our beetle, walking along $Z_{i+1}$:
#
# | joint $i+1$ | angular | linear |
# |---|---|---|
# | revolute | $\omega_{i+1} = \omega_i + \dot\theta_{i+1} Z_{i+1}$ | $v_{i+1} = v_i + \omega_i \times P$ |
# | prismatic | $\omega_{i+1} = \omega_i$ | $v_{i+1} = v_i + \omega_i \times P + \dot d_{i+1} Z_{i+1}$ |

# %% [markdown] tags=["standard"]
# Each joint adds its own rate to $\omega$: 0.5, then 1, then 1.5 rad/s. Each $v$ is the one before,
# plus a piece at right angles to the link between them. That piece is $\omega_i \times P$, where $P$
# runs along link $i$, from $O_{i-1}$ to $O_i$.
#
# Here is why. $O_{i-1}$ is *on* the axis of joint $i$, so turning that joint does not move it: as a point of link $i$, it still has
# the velocity $v_{i-1}$. The far end $O_i$ is a point of the same link, so it swings round $O_{i-1}$ with the **new** $\omega_i$.
# If the joint slides instead, it adds nothing to $\omega$, and $O_i$ is our beetle, walking along $Z_{i-1}$:
#
# | joint $i$ | angular | linear |
# |---|---|---|
# | revolute | $\omega_i = \omega_{i-1} + \dot\theta_i Z_{i-1}$ | $v_i = v_{i-1} + \omega_i \times P$ |
# | prismatic | $\omega_i = \omega_{i-1}$ | $v_i = v_{i-1} + \omega_i \times P + \dot d_i Z_{i-1}$ |

# %% [markdown] tags=["modified"]
# ### Each link in its own axes
#
# Those equations hold in any one set of axes. By hand it is easiest to keep each link's velocities
# in its *own* axes. Then the joint's axis is always $z = (0, 0, 1)$, and the link matrix
# $T_{i,i+1}$ holds all that we need: $P$ is its last column, and the *transpose* of its rotation,
# $R_{i+1,i}$, takes a vector from the old axes into the new ones. With $\varepsilon$ and $\dot q$
# for joint $i+1$,
#
# $$\omega_{i+1} = R_{i+1,i}\,\omega_i + (1 - \varepsilon)\,\dot q\,z, \qquad v_{i+1} = R_{i+1,i}\,(v_i + \omega_i \times P) + \varepsilon\,\dot q\,z .$$
#
# These are still velocities relative to the ground. Only the axes that we measure them along have
# changed. Start from $v_0 = \omega_0 = 0$. The tool is one more step, with $\dot q = 0$. All this
# is for **modified** DH, where $O_i$ is on joint $i$.

# %% [markdown] tags=["standard"]
# ### Each link in its own axes
#
# Those equations hold in any one set of axes. By hand it is easiest to keep each link's velocities
# in its *own* axes. The link matrix $T_{i-1,i}$ holds all that we need. $P$ is its last column, in the old axes. The
# *transpose* of its rotation, $R = R_{i,i-1}$, takes a vector from the old axes into the new ones.
#
# The joint's axis is $z = (0, 0, 1)$ in the *old* axes, so add the joint's rate **before** changing axes:
#
# $$\omega_i = R\,\big(\omega_{i-1} + (1 - \varepsilon_i)\,\dot q_i\,z\big), \qquad v_i = R\,(v_{i-1} + \varepsilon_i\,\dot q_i\,z) + \omega_i \times (R\,P).$$
#
# $R\,P$ is the link in its own axes, and always comes to $(a_i,\ d_i \sin\alpha_i,\ d_i \cos\alpha_i)$.
#
# These are still velocities relative to the ground. Only the axes that we measure them along have
# changed. Start from $v_0 = \omega_0 = 0$. If there is a tool beyond frame $\{n\}$, it is one more step, with $\dot q = 0$.

# %% tags=["modified"]
z, rest = sp.Matrix([0, 0, 1]), sp.zeros(3, 1)


def step(v, omega, T, turning=0, sliding=0):
    R_back, P = T[:3, :3].T, T[:3, 3]
    return R_back @ (v + omega.cross(P)) + sliding * z, R_back @ omega + turning * z


# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Joint $i+1$ acts along $Z_i$, and $O_{i+1}$ is at the *far* end of its link. So add the joint's rate
# **before** changing axes, and swing $P$ with the **new** $\omega$. With $R = R_{i+1,i}$, and $P$ from $T_{i,i+1}$ as before,
#
# $$\omega_{i+1} = R\,\big(\omega_i + (1 - \varepsilon)\,\dot q\,z\big), \qquad v_{i+1} = R\,(v_i + \varepsilon\,\dot q\,z) + \omega_{i+1} \times (R\,P).$$
#
# Our `step` gives wrong numbers on such frames, with no warning. For an arm like `rk.ur5()`, use these
# formulas, or first take `arm.to_dh("modified")`. `rk.propagate_velocity` is right for both conventions.
#
# </details>

# %% tags=["guard", "modified"]
q, q_dot = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3], [0.6, -0.5, 0.2, 0.3, -0.7, 0.9]
for arm in [rk.ur5(), rk.stanford().to_dh("standard")]:
    T, own = arm.frames(q), rk.propagate_velocity(arm, q, q_dot, frame="own")
    for i in range(1, 6):
        link, rate = np.linalg.solve(T[i], T[i + 1]), np.array([0, 0, q_dot[i]])
        back, slide = link[:3, :3].T, arm.prismatic[i] * rate
        assert np.allclose(own.omega[i], back @ (own.omega[i - 1] + rate - slide))
        swung = np.cross(own.omega[i], back @ link[:3, 3])
        assert np.allclose(own.v[i], back @ (own.v[i - 1] + slide) + swung)
v, omega = (sp.Matrix(x[0]) for x in (own.v, own.omega))
_, wrong = step(v, omega, sp.Matrix(np.linalg.solve(T[1], T[2])), turning=q_dot[1])
assert not np.allclose(np.array(wrong, float).ravel(), own.omega[1])

# %% tags=["standard"]
z, rest = sp.Matrix([0, 0, 1]), sp.zeros(3, 1)


def step(v, omega, T, turning=0, sliding=0):
    R_back = T[:3, :3].T
    P_own = sp.simplify(R_back @ T[:3, 3])
    omega_new = R_back @ (omega + turning * z)
    return R_back @ (v + sliding * z) + omega_new.cross(P_own), omega_new


# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# Joint $i$ acts along $Z_i$, and $O_i$ is on that axis. So add the joint's rate **after** changing axes, and swing $P$ with
# the **old** $\omega$. With $R$ and $P$ from $T_{i-1,i}$ as before,
#
# $$\omega_i = R\,\omega_{i-1} + (1 - \varepsilon_i)\,\dot q_i\,z, \qquad v_i = R\,(v_{i-1} + \omega_{i-1} \times P) + \varepsilon_i\,\dot q_i\,z .$$
#
# Our `step` gives wrong numbers on such frames, with no warning. For an arm like `rk.panda()`, use these
# formulas, or first take `arm.to_dh("standard")`. `rk.propagate_velocity` is right for both conventions.
#
# </details>

# %% tags=["guard", "standard"]
q, q_dot = np.array([[0.4, 1.1, 0.7, 0.5, 0.8, 0.3], [0.6, -0.5, 0.2, 0.3, -0.7, 0.9]])
for arm in [rk.puma560(), rk.stanford(convention="standard")]:  # Against finite differences.
    T, T_dot = arm.frames(q), (arm.frames(q + 1e-6 * q_dot) - arm.frames(q - 1e-6 * q_dot)) / 2e-6
    v, omega = rest, rest
    for i, (row, slides) in enumerate(zip(arm.dh, arm.prismatic, strict=True), 1):
        link, R = np.linalg.solve(T[i - 1], T[i]), T[i, :3, :3]
        rate = {"sliding" if slides else "turning": q_dot[i - 1]}
        v, omega = step(v, omega, sp.Matrix(link), **rate)
        assert np.allclose(R @ np.array(v, float).ravel(), T_dot[i, :3, 3])
        assert np.allclose(rk.skew(R @ np.array(omega, float).ravel()), T_dot[i, :3, :3] @ R.T)
        d = row.d + slides * q[i - 1]
        P_own = [row.a, d * np.sin(row.alpha), d * np.cos(row.alpha)]
        assert np.allclose(link[:3, 3] @ link[:3, :3], P_own)
T, own = rk.stanford().frames(q), rk.propagate_velocity(rk.stanford(), q, q_dot)
for i in range(1, 6):  # The note.
    link, rate = np.linalg.solve(T[i], T[i + 1]), np.array([0, 0, q_dot[i]])
    back, slide = link[:3, :3].T, (i == 2) * rate
    assert np.allclose(own.omega[i], back @ own.omega[i - 1] + rate - slide)
    swung = np.cross(own.omega[i - 1], link[:3, 3])
    assert np.allclose(own.v[i], back @ (own.v[i - 1] + swung) + slide)

# %% [markdown] tags=["modified"]
# ## The 2R, step by step
#
# Link 1 turns about its own origin, so $v_1 = 0$ and $\omega_1 = (0, 0, \dot\theta_1)$. The elbow is
# at $P = (l_1, 0, 0)$, so it moves at $\omega_1 \times P = (0, l_1\dot\theta_1, 0)$. The axes of
# $\{2\}$ are turned by $\theta_2$, and they see that same vector as
# $v_2 = (l_1 s_2\,\dot\theta_1,\ l_1 c_2\,\dot\theta_1,\ 0)$. One more step reaches the tip. In code,
# `qd1` is $\dot q_1$.

# %% [markdown] tags=["standard"]
# ## The 2R, step by step
#
# Link 1 turns at $\omega_1 = (0, 0, \dot\theta_1)$. In its own axes it is $R\,P = (l_1, 0, 0)$, so its far end, the elbow, moves at
# $v_1 = \omega_1 \times (R\,P) = (0, l_1\dot\theta_1, 0)$.
#
# The axes of $\{2\}$ are turned by $\theta_2$, and they see that same vector as
# $R\,v_1 = (l_1 s_2\,\dot\theta_1,\ l_1 c_2\,\dot\theta_1,\ 0)$. Link 2 turns at $\omega_2 = (0, 0, \dot\theta_1 + \dot\theta_2)$, which adds
# $l_2\,(\dot\theta_1 + \dot\theta_2)$ along $Y_2$. Frame $\{2\}$ is at the tip, so it is the tool's frame $\{e\}$. In code, `qd1` is $\dot q_1$.

# %% tags=["modified"]
l1, l2, l3, q1, q2, q3, qd1, qd2, qd3 = sp.symbols("l1:4 q1:4 qd1:4")
T_01 = rk.transform(rotation=rk.rot_z(q1))
T_12 = rk.transform(rotation=rk.rot_z(q2), translation=[l1, 0, 0])
T_2e = rk.transform(translation=[l2, 0, 0])

v_1, omega_1 = step(rest, rest, T_01, turning=qd1)
v_2, omega_2 = step(v_1, omega_1, T_12, turning=qd2)
v_e, omega_e = step(v_2, omega_2, T_2e)
rk.show(v_e, name="{}^ev_e")

# %% tags=["standard"]
l1, l2, l3, q1, q2, q3, qd1, qd2, qd3 = sp.symbols("l1:4 q1:4 qd1:4")
T_01 = rk.transform(rotation=rk.rot_z(q1)) @ rk.transform(translation=[l1, 0, 0])
T_12 = rk.transform(rotation=rk.rot_z(q2)) @ rk.transform(translation=[l2, 0, 0])

v_1, omega_1 = step(rest, rest, T_01, turning=qd1)
v_e, omega_e = step(v_1, omega_1, T_12, turning=qd2)
rk.show(v_e, name="{}^ev_e")

# %% [markdown]
# There is the puzzle. Stretched out, the tip inherits $l_1\dot\theta_1 = 1$ m/s from the elbow, and
# the forearm, turning at $1 - 2 = -1$ rad/s, takes just that much away.
#
# The result is linear in the joint rates, and their coefficients are a Jacobian, **in tool axes**:

# %%
J_tool = v_e.jacobian([qd1, qd2])
rk.show(J_tool, name="{}^eJ")

# %% [markdown]
# It has no $\theta_1$ in it: to someone riding on the tool, the arm looks the same whichever way the
# shoulder points.
#
# ### Verify it
#
# Multiply by $R_{0e}$ to return to **base axes**. We have not differentiated a single sine, and yet
# the first two rows should be lecture 01's matrix.

# %%
R_0e = T_01[:3, :3] @ T_12[:3, :3]
J_base = sp.trigsimp(sp.expand(R_0e @ J_tool))
rk.show(J_base, name="{}^0J")

# %% tags=["guard"]
s2, c2 = sp.sin(q2), sp.cos(q2)
assert (omega_1, omega_e) == (qd1 * z, (qd1 + qd2) * z)
assert J_tool == sp.Matrix([[l1 * s2, 0], [l1 * c2 + l2, l2], [0, 0]])
tip = rk.planar(l1, l2).pose([q1, q2])[:3, 3]
assert sp.expand(J_base - tip.jacobian([q1, q2]), trig=True).is_zero_matrix
spins = rk.propagate_velocity(rk.planar(1, 0.8, 0.5), [0.3, 0.9, 0.8], [0.5] * 3).omega
assert np.allclose(spins[:3, 2], [0.5, 1, 1.5])

# %% tags=["guard", "modified"]
assert (v_1, v_2) == (rest, sp.Matrix([l1 * s2 * qd1, l1 * c2 * qd1, 0]))

# %% tags=["guard", "standard"]
assert list(v_1) == [0, l1 * qd1, 0]
assert list(T_12[:3, :3].T @ v_1) == [l1 * s2 * qd1, l1 * c2 * qd1, 0]

# %% [markdown] tags=["modified"]
# ### A step with a slider
#
# Swap the forearm for a ram that slides out sideways by $d_2$, with the DH row $\alpha = 90°$,
# $d = d_2$. The twist puts $O_2$ at $P = (0, -d_2, 0)$ and stands $Y_2$ upright. So link 2 should
# turn about its own $Y$, swing along its $X$ at $d_2\dot\theta_1$, and slide along its $Z$.

# %% [markdown] tags=["standard"]
# ### A step with a slider
#
# Now let a ram slide out sideways from the first joint, by $d_2$. Row 1 has $\alpha_1 = 90°$ and no length, which lays $Z_1$
# along the ram and stands $Y_1$ upright. So $\omega_1 = (0, \dot\theta_1, 0)$ and $v_1 = 0$. Row 2 has only $d_2$, so $R = I$ and
# $P = (0, 0, d_2)$. Link 2 should turn about its own $Y$, swing along its $X$ at $d_2\dot\theta_1$, and slide along its $Z$.

# %% tags=["modified"]
d2, dd2 = sp.symbols("d2 dd2")
T_ram = rk.transform(rotation=rk.rot_x(sp.pi / 2), translation=[0, -d2, 0])
v_ram, omega_ram = step(v_1, omega_1, T_ram, sliding=dd2)
display(rk.show(v_ram, name="v_2"), rk.show(omega_ram, name=r"\omega_2"))

# %% tags=["standard"]
d2, dd2 = sp.symbols("d2 dd2")
T_turret = rk.transform(rotation=rk.rot_z(q1) @ rk.rot_x(sp.pi / 2))
v_1, omega_1 = step(rest, rest, T_turret, turning=qd1)
v_ram, omega_ram = step(v_1, omega_1, rk.transform(translation=[0, 0, d2]), sliding=dd2)
display(rk.show(v_ram, name="v_2"), rk.show(omega_ram, name=r"\omega_2"))

# %% tags=["guard"]
assert (list(v_ram), list(omega_ram)) == ([d2 * qd1, 0, dd2], [0, qd1, 0])

# %% [markdown]
# ## The 3R, and a Jacobian with six rows
#
# `rk.propagate_velocity` runs the same steps on any arm. Here it is on a planar 3R, in base axes.
# We set the last length to zero, which puts the tool at the wrist, on the axis of joint 3.

# %% tags=["modified"]
wrist_arm = rk.planar(l1, l2, 0)
links = rk.propagate_velocity(wrist_arm, [q1, q2, q3], [qd1, qd2, qd3], frame="base")
links

# %% tags=["standard"]
wrist_arm = rk.planar(l1, l2, 0, convention="standard")
links = rk.propagate_velocity(wrist_arm, [q1, q2, q3], [qd1, qd2, qd3], frame="base")
links

# %% [markdown]
# Stack the last $v$ on top of the last $\omega$. The six numbers are called a **twist** (no relation
# to a link's twist $\alpha$). The coefficients of the joint rates now make a matrix with six rows:
#
# $$\begin{bmatrix} v \\ \omega \end{bmatrix} = J\,\dot q .$$

# %%
twist = sp.Matrix([*links.v[-1, :], *links.omega[-1, :]])
J_wrist = twist.jacobian([qd1, qd2, qd3])
rk.show(J_wrist, name="J")

# %% [markdown]
# Three rows are zero, because a planar arm can neither leave its plane nor tilt. Column 3 says that
# joint 3 turns the hand without moving the wrist. The row of ones says that every joint turns the
# hand equally.

# %% tags=["guard"]
assert sp.expand(J_wrist[:3, :2] - J_base, trig=True).is_zero_matrix
assert J_wrist[2:, :].tolist() == [[0, 0, 0]] * 3 + [[1, 1, 1]] and J_wrist[:3, 2] == rest
assert [-l1 * sp.sin(q1) * qd1, l1 * sp.cos(q1) * qd1, 0] in links.v.tolist()  # The elbow's.

# %% [markdown]
# ## In space: the Stanford arm
#
# Here the waist and the shoulder turn, the boom slides out, and the wrist joints are still.
#
# **Predict.** Which link is the last to change $\omega$? Which is the last to change $v$?
#
# <details><summary>Answer</summary>
#
# Link 2 is the last to change $\omega$, since a slider turns nothing. Link 3 is the last to change
# $v$, since $P = 0$ from there on.
#
# </details>

# %% [markdown]
# Step through the links, then switch the axes to **own**. **What changes: the arrows, or the numbers?**

# %% tags=["modified"]
q, q_dot = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3], [0.6, -0.5, 0.2, 0, 0, 0]
rk.explore(rk.stanford(), q=q, layers="propagation", q_dot=q_dot, joint=3, poses={})

# %% tags=["standard"]
q, q_dot = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3], [0.6, -0.5, 0.2, 0, 0, 0]
stanford = rk.stanford(convention="standard")
rk.explore(stanford, q=q, layers="propagation", q_dot=q_dot, joint=3, poses={})

# %% [markdown]
# Only the numbers. In base axes, links 3 to 6 have the same $v$ and $\omega$. In their own axes they
# all seem to differ, because each frame measures the same two arrows along different directions.
# So compare or add two vectors only when they are in the same axes.

# %% tags=["guard", "modified"]
base, own = (rk.propagate_velocity(rk.stanford(), q, q_dot, frame=x) for x in ("base", "own"))
assert np.allclose(base.omega[1:], base.omega[1]) and np.allclose(base.v[2:], base.v[2])
assert len(np.unique(own.v[2:6].round(6), axis=0)) == 4
T_23 = rk.transform(rotation=rk.rot_x(np.pi / 2), translation=[0, -0.7, 0])
boom = step(sp.Matrix(own.v[1]), sp.Matrix(own.omega[1]), sp.Matrix(T_23), sliding=0.2)
assert np.allclose(np.array(sp.Matrix(boom), float).ravel(), [*own.v[2], *own.omega[2]])

# %% tags=["guard", "standard"]
base, own = (rk.propagate_velocity(stanford, q, q_dot, frame=x) for x in ("base", "own"))
assert np.allclose(base.omega[1:], base.omega[1]) and np.allclose(base.v[2:], base.v[2])
assert len(np.unique(own.v[2:6].round(6), axis=0)) == 4
T_23 = rk.transform(translation=[0, 0, 0.7])
boom = step(sp.Matrix(own.v[1]), sp.Matrix(own.omega[1]), sp.Matrix(T_23), sliding=0.2)
assert np.allclose(np.array(sp.Matrix(boom), float).ravel(), [*own.v[2], *own.omega[2]])

# %% [markdown]
# ## Break it: the factors in the wrong order
#
# We can test the hand's $\omega$ without propagating anything. Estimate $\dot R$ by a central
# difference along the motion, and use $S(\omega) = \dot R\,R^T$.
#
# **Predict.** You type $R^T\dot R$ by mistake. Will the result give itself away, by not being skew?
#
# <details><summary>Answer</summary>
#
# No. Differentiate $R^TR = I$, and you find that $R^T\dot R$ is skew as well.
#
# </details>

# %%
h = 1e-5
before, R, after = (rk.stanford().pose(q + dt * np.array(q_dot))[:3, :3] for dt in (-h, 0, h))
R_dot = (after - before) / (2 * h)
for name, S in [(r"\dot R\,R^T", R_dot @ R.T), (r"R^T \dot R", R.T @ R_dot)]:
    display(rk.show(S, name=name, digits=2))

# %% [markdown]
# The first holds $\omega = (0.19, -0.46, 0.6)$, as the explorer found. The second holds a vector of
# the same length, $R^T\omega$: the same angular velocity, **in the hand's axes**. A planar arm would
# have hidden the slip, since turning about $Z$ leaves $(0, 0, \omega_z)$ as it is. Always ask which
# axes a vector is written in, and always test in three dimensions.

# %% tags=["guard"]
assert np.allclose(base.omega[-1].round(2), [0.19, -0.46, 0.6])
assert np.allclose(R_dot @ R.T, rk.skew(base.omega[-1]), atol=1e-8)
assert np.allclose(R.T @ R_dot, rk.skew(R.T @ base.omega[-1]), atol=1e-8)

# %% [markdown] tags=["modified"]
# ## Recap
#
# - A point of a turning body moves at $\omega \times P = S(\omega)\,P$, and the body's axes obey $\dot R = S(\omega)\,R$.
# - A point in a moving frame has three velocities to add: the frame's travel, its own motion, and the frame's turning.
# - Each link inherits $\omega_i$ and $v_i + \omega_i \times P$. Its joint then adds $\dot q\,z$: to $\omega$ if it turns, to $v$ if it slides.
# - Propagation ends in tool axes, and $R_{0e}$ takes it to the base's. The coefficients of $\dot q$ are a 6×$n$ Jacobian.
#
# [Lecture 03](03_explicit_form.ipynb) finds each column of that Jacobian at a glance, with no
# stepping. First, do [lab 02](../exercises/02_velocity_propagation.ipynb).

# %% [markdown] tags=["standard"]
# ## Recap
#
# - A point of a turning body moves at $\omega \times P = S(\omega)\,P$, and the body's axes obey $\dot R = S(\omega)\,R$.
# - A point in a moving frame has three velocities to add: the frame's travel, its own motion, and the frame's turning.
# - Joint $i$ adds $\dot q_i\,Z_{i-1}$: to $\omega$ if it turns, to $v$ if it slides. The link's far end then gains $\omega_i \times P$, with the new $\omega_i$.
# - Propagation ends in tool axes, and $R_{0e}$ takes it to the base's. The coefficients of $\dot q$ are a 6×$n$ Jacobian.
#
# [Lecture 03](03_explicit_form.ipynb) finds each column of that Jacobian at a glance, with no
# stepping. First, do [lab 02](../exercises/02_velocity_propagation.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | §5.2 to §5.6 |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 4 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §3.1 |
# | Lynch and Park, *Modern Robotics*, 2017 | §3.2, for angular velocity |
#
# **Practise** for an exam: [link by link](../exercises/practice.ipynb#propagation).
