# %% [markdown]
# # Lab 06: Statics
#
# You will hold a bag, press with a probe, feel a load through the motors, make an arm carry its own
# weight, and end by finding how hard a real robot can push.
# It takes about two hours and needs [lecture 06](../lectures/06_statics.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("idle_motors")`, with the
# exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.
#
# Units are radians, metres, newtons and newton-metres, unless an exercise says otherwise. A slider's
# "torque" is a force. Links weigh nothing until exercise 8, and $g = 9.81$ m/s². Your functions may use
# `rk.jacobian`, except in exercise 4. Keep `rk.joint_torques` and `rk.propagate_force` for testing them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("06_statics", student="")
lab

# %% [markdown]
# ## 1. Predict: a SCARA presses a chip home (1 point)
#
# *Lecture: [One joint: velocity and force are duals](../lectures/06_statics.ipynb#One-joint:-velocity-and-force-are-duals)*
#
# A SCARA has a shoulder, an elbow and a wrist that all turn about vertical axes, and a slider that moves
# the tool up and down. At arm's length, it presses straight down with 50 N. Which motors must work?
#
# - **(a)** All four.
# - **(b)** Only the slider.
# - **(c)** The slider, the shoulder and the elbow.
# - **(d)** None: the structure carries it all.
#
# Give the letter in quotes, like `"a"`.

# %%
idle_motors = "b"  # SOLUTION

# %%
lab.check("idle_motors", idle_motors)

# %% [markdown] tags=["solution"]
# **Why.** Only the slider can move the tool along the force. The force does make a large moment at the
# shoulder, but about a level axis, so the bearing carries it. That is why SCARAs are built for this job.

# %% [markdown]
# ## 2. Your own shopping bag (2 points)
#
# *Lecture: [All at once: virtual work](../lectures/06_statics.ipynb#All-at-once:-virtual-work)*
#
# A 2R works in a vertical plane, with $x$ level and $y$ **up**. A bag hangs from its tip. The next cell
# gives you the lengths `given.l1` and `given.l2`, the angles `given.q1` and `given.q2` in **degrees**, and
# the bag's `given.mass`.
#
# Set `my_bag` to the motor torques $(\tau_1, \tau_2)$ that hold it still, anticlockwise positive, in N·m,
# to 1 decimal.

# %%
given = lab.numbers("my_bag")
given

# %%
# BEGIN SOLUTION
J = rk.jacobian(rk.planar(given.l1, given.l2), np.radians([given.q1, given.q2]), rows="vx vy")
my_bag = J.T @ np.array([0, 9.81 * given.mass])
# END SOLUTION

# %%
lab.check("my_bag", my_bag)

# %% [markdown] tags=["solution"]
# **Why.** The bag pulls down, so the tool pulls *up*: $f = (0, mg)$. Each torque is $mg$ times the
# horizontal distance from its joint to the tip. Both are positive, since the bag hangs to the right.

# %% [markdown]
# ## 3. A telescopic forearm pushes and twists (3 points, one a joint)
#
# *Lecture: [All at once: virtual work](../lectures/06_statics.ipynb#All-at-once:-virtual-work)*
#
# Replace the second link of a planar 2R by a telescope of length $d_3$, so $q = (\theta_1, \theta_2, d_3)$.
# The tool exerts the force $(f_x, f_y)$, in base axes, and the moment $n_z$. Set `tau_telescope` to the
# three joint torques $(\tau_1, \tau_2, \tau_3)$, as a SymPy matrix or a list, in the symbols below.

# %%
l1, q1, q2, d3, fx, fy, nz = sp.symbols("l1 q1 q2 d3 fx fy nz")

# BEGIN SOLUTION
x = l1 * sp.cos(q1) + d3 * sp.cos(q1 + q2)
y = l1 * sp.sin(q1) + d3 * sp.sin(q1 + q2)
J = sp.Matrix([x, y, q1 + q2]).jacobian([q1, q2, d3])
tau_telescope = J.T @ sp.Matrix([fx, fy, nz])
# END SOLUTION

# %%
lab.check("tau_telescope", tau_telescope)

# %% tags=["solution"]
rk.show(tau_telescope, name=r"\tau")

# %% [markdown] tags=["solution"]
# **Why.** The heading is $\theta_1 + \theta_2$, so the row of $\omega_z$ is $(1, 1, 0)$. Both turning joints
# feel the whole moment, plus the force on their levers. The slider feels only the force along it.

# %% [markdown]
# ## 4. Find and mend two slips (2 points)
#
# *Lecture: [Link by link: force propagation](../lectures/06_statics.ipynb#Link-by-link:-force-propagation)*
#
# This is force propagation for a planar arm of $n$ revolute joints, kept in base axes so that nothing
# needs rotating. `lengths` and `q` are arrays of $n$ numbers. The tool exerts the force `f` $= (f_x, f_y)$
# and the moment `nz`. The function should return the $n$ torques, but has two slips. Mend them where they
# stand, without a Jacobian.


# %%
def planar_torques(lengths, q, f, nz):
    headings = np.cumsum(q)
    tau = np.zeros(len(q))
    moment = nz
    for i in reversed(range(len(q))):
        px, py = lengths[i] * np.cos(headings[i]), lengths[i] * np.sin(headings[i])
        # BEGIN SOLUTION
        moment = moment + px * f[1] - py * f[0]
        # STARTER
        # moment = nz + py * f[0] - px * f[1]
        # END SOLUTION
        tau[i] = moment
    return tau


# %%
lab.check("planar_torques", planar_torques)

# %% [markdown] tags=["solution"]
# **Why.** The moment of a force is $p \times f = p_x f_y - p_y f_x$, and the code had $f \times p$. It also
# began again from the tool's moment at every link. Each link must add its share to the moment of the
# link *beyond* it.

# %% [markdown]
# ## 5. Predict: fast one way, strong the other (1 point)
#
# *Lecture: [The force ellipse](../lectures/06_statics.ipynb#The-force-ellipse)*
#
# In some pose a 2R's velocity ellipse, for $|\dot q| \le 1$ rad/s, has semi-axes of 2 m/s along $x$ and
# 0.25 m/s along $y$. With $|\tau| \le 1$ N·m, what is the largest force that the tip can exert?
#
# - **(a)** 2 N, along $x$
# - **(b)** 2 N, along $y$
# - **(c)** 4 N, along $y$
# - **(d)** 0.5 N, along $x$

# %%
strong_direction = "c"  # SOLUTION

# %%
lab.check("strong_direction", strong_direction)

# %% [markdown] tags=["solution"]
# **Why.** The force ellipse has the semi-axes $1/\sigma_i$: 0.5 N along $x$, and 4 N along $y$. Along either
# axis, force times speed is the one watt that the motors put in.

# %% [markdown]
# ## 6. Pressing with a probe (3 points)
#
# *Lecture: [The Stanford arm pushes](../lectures/06_statics.ipynb#The-Stanford-arm-pushes)*
#
# The tool holds a probe, whose point is at `r` from the tool's origin. The point exerts the pure force `f`
# on a workpiece. Both are arrays of 3 numbers in the **tool's** axes.
#
# Write `probe_torques(arm, q, r, f)`, which returns the `arm.n` joint torques, for any arm.


# %%
def probe_torques(arm, q, r, f):
    # BEGIN SOLUTION
    R = arm.pose(q)[:3, :3]
    F = np.concatenate([R @ f, R @ np.cross(r, f)])
    return rk.jacobian(arm, q).T @ F
    # END SOLUTION


# %%
lab.check("probe_torques", probe_torques)

# %% [markdown] tags=["solution"]
# **Why.** $J$ and $F$ must agree on the point and on the axes. About the tool's origin the wrench is
# $(f, r \times f)$, and both halves need rotating into the base. Moving $J$ to the probe's point, or into
# the tool's axes, gives the same torques.

# %% [markdown]
# ## 7. Feeling through the motors (2 points)
#
# *Lecture: [All at once: virtual work](../lectures/06_statics.ipynb#All-at-once:-virtual-work)*
#
# Someone leans on the tool of a six-joint arm. The arm holds still, and its motors report the 6 torques
# `tau` that this takes. Write `felt_load(arm, q, tau)`. Return one array of 6 numbers, $f$ then $n$: the wrench that
# the **person exerts on the tool**, in base axes and about the tool's origin. The arm is not singular.


# %%
def felt_load(arm, q, tau):
    # BEGIN SOLUTION
    return -np.linalg.solve(rk.jacobian(arm, q).T, tau)
    # END SOLUTION


# %%
lab.check("felt_load", felt_load)

# %% [markdown] tags=["solution"]
# **Why.** Solving $\tau = J^T F$ gives what the tool exerts, and the person exerts the opposite. Many
# robots notice a collision in this way. Near a singularity they are numb along the direction being lost.

# %% [markdown]
# ## 8. The arm's own weight (4 points)
#
# *Lecture: [Gravity torques](../lectures/06_statics.ipynb#Gravity-torques)*
#
# Now the links have mass, and gravity acts along the base's $-z$. Write
# `gravity_torques(arm, q, masses, centres)`, which returns the `arm.n` torques that hold the arm still.

# %% [markdown] tags=["modified"]
# - `masses` has $n$ entries, in kg, for links 1 to $n$.
# - `centres` is $n \times 3$. Each row is a link's centre of mass, **in that link's own frame**.
# - The arm is in modified DH, and may have sliders. So `arm.frames(q)[i]` is the pose of link $i$, and joint $i$ acts along that frame's $z$ axis, through its origin. That is not so for `rk.ur5()` or `rk.puma560()`: test on `rk.stanford()` or `rk.panda()`.
# - Link $i$ has the entries `masses[i - 1]`, `centres[i - 1]` and `arm.prismatic[i - 1]`.

# %% [markdown] tags=["standard"]
# - `masses` has $n$ entries, in kg, for links 1 to $n$.
# - `centres` is $n \times 3$. Each row is a link's centre of mass, **in that link's own frame**.
# - The arm is in standard DH, and may have sliders. So `arm.frames(q)[i]` is the pose of link $i$, and joint $i$ acts along the $z$ axis of `arm.frames(q)[i - 1]`, through its origin. Test on `rk.ur5()` or `rk.stanford(convention="standard")`.
# - Link $i$ has the entries `masses[i - 1]`, `centres[i - 1]` and `arm.prismatic[i - 1]`.

# %% [markdown]
# Propagate inwards as in the lecture, and let each link add what it takes to hold itself up. Gravity is
# given in base axes, so it is easiest to work in those throughout.


# %% tags=["modified"]
def gravity_torques(arm, q, masses, centres):
    # BEGIN SOLUTION
    frames, tau = arm.frames(q), np.zeros(arm.n)
    f, n_about_base = np.zeros(3), np.zeros(3)
    for j in reversed(range(arm.n)):
        R, origin = frames[j + 1, :3, :3], frames[j + 1, :3, 3]
        lift = np.array([0, 0, 9.81 * masses[j]])
        f = f + lift
        n_about_base = n_about_base + np.cross(origin + R @ centres[j], lift)
        n = n_about_base - np.cross(origin, f)
        tau[j] = R[:, 2] @ (f if arm.prismatic[j] else n)
    return tau
    # END SOLUTION


# %% tags=["standard"]
def gravity_torques(arm, q, masses, centres):
    # BEGIN SOLUTION
    frames, tau = arm.frames(q), np.zeros(arm.n)
    f, n_about_base = np.zeros(3), np.zeros(3)
    for j in reversed(range(arm.n)):
        axis, origin = frames[j, :3, 2], frames[j, :3, 3]  # Of joint j + 1.
        centre = (frames[j + 1] @ [*centres[j], 1])[:3]
        lift = np.array([0, 0, 9.81 * masses[j]])
        f = f + lift
        n_about_base = n_about_base + np.cross(centre, lift)
        n = n_about_base - np.cross(origin, f)
        tau[j] = axis @ (f if arm.prismatic[j] else n)
    return tau
    # END SOLUTION


# %%
lab.check("gravity_torques", gravity_torques)

# %% [markdown] tags=["solution"]
# **Why.** Each link is a small load of its own, held up by the force $(0, 0, mg)$ at its centre, and a
# joint carries every link beyond it. Moments can be added only about one point, so we add them about the
# base's origin, and then move the sum to the joint.

# %% [markdown]
# ## 9. How hard can a UR5 push? (3 points)
#
# *Lecture: [The force ellipse](../lectures/06_statics.ipynb#The-force-ellipse)*
#
# Motor $j$ can give any torque from `-limits[j]` to `+limits[j]`. It is already giving `own[j]`, which is
# within that range, to hold up the arm. Now the tool also exerts a pure force of $s$ newtons at its origin,
# along the unit vector `u`, in base axes.
#
# Write `hardest_push(arm, q, u, limits, own)`, where `limits` and `own` are arrays of `arm.n` numbers.
# Return the largest $s \ge 0$ that keeps every motor within its range. A joint that needs less than
# $10^{-9}$ for each newton does not feel the push. If no joint feels it, return `np.inf`.


# %%
def hardest_push(arm, q, u, limits, own):
    # BEGIN SOLUTION
    per_newton = rk.jacobian(arm, q)[:3].T @ u
    hardest = np.inf
    for slope, limit, start in zip(per_newton, limits, own, strict=True):
        if abs(slope) > 1e-9:
            hardest = min(hardest, (np.sign(slope) * limit - start) / slope)
    return hardest
    # END SOLUTION


# %%
lab.check("hardest_push", hardest_push)

# %% [markdown]
# A UR5's three large motors give 150 N·m and its wrist motors 28 N·m. Here it reaches out with its tool
# pointing down, and with plausible torques for its own weight. **Why is it stronger downwards than upwards?**


# %%
@lab.demo
def push_with_the_ur5(hardest_push):
    ur5, q = rk.ur5(), np.radians([0, -30, 45, -105, -90, 0])
    limits, own = np.array([150.0, 150, 150, 28, 28, 28]), np.array([0.0, -50, -16, -2, 0, 0])
    for name, u in [("up", [0, 0, 1]), ("down", [0, 0, -1]), ("sideways", [0, 1, 0])]:
        print(f"{name} {hardest_push(ur5, q, np.array(u, float), limits, own):.0f} N")


# %% [markdown] tags=["solution"]
# **Why.** Joint $j$ needs $\text{own}_j + s\,(J_v^T u)_j$, a straight line in $s$, which meets the upper limit
# if it rises and the lower one if it falls. The first joint to get there decides. Pressing down, the arm
# can lean on its own weight. Lifting, the shoulder must carry both.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
