# %% [markdown]
# # Lab 01: Differential motion
#
# You will build Jacobians by differentiating and by finite differences, hunt two slips in one,
# and end by working out how far loose gears can throw a real robot's hand.
# It takes about two hours and needs [lecture 01](../lectures/01_differential_motion.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("folded_arm")`, with the
# exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.
#
# Angles are in radians and lengths in metres, unless an exercise says otherwise. As in the
# lecture, $s_1 = \sin\theta_1$ and $c_{12} = \cos(\theta_1 + \theta_2)$, and $\theta_1$ is `q[0]`.

# %%
import itertools

import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("01_differential_motion", student="")
lab

# %% [markdown]
# ## 1. Predict: a folded arm (1 point)
#
# *Lecture: [One joint at a time](../lectures/01_differential_motion.ipynb#One-joint-at-a-time)*
#
# A planar 2R has $l_1 = 1$ m and $l_2 = 0.8$ m, and is folded back on itself: $\theta_2 = 180°$.
# Turn joint 1 alone at $+1$ rad/s, and then joint 2 alone at $+1$ rad/s. What does the tip do?
#
# - **(a)** It moves faster for joint 1, in the opposite direction to joint 2.
# - **(b)** It moves equally fast for both.
# - **(c)** It moves faster for joint 2, in the opposite direction to joint 1.
# - **(d)** It moves faster for joint 2, in the same direction as for joint 1.
#
# Decide from a sketch, and give the letter in quotes, like `"a"`.

# %%
folded_arm = "c"  # SOLUTION

# %%
lab.check("folded_arm", folded_arm)

# %% [markdown] tags=["solution"]
# **Why.** Each joint swings the tip on a circle about itself. The tip is 0.2 m beyond joint 1 but
# 0.8 m *behind* joint 2, so the speeds are 0.2 and 0.8 m/s, and the same sense of turning carries
# the tip opposite ways. With $\theta_1 = 0$ the columns of $J$ are $(0, 0.2)$ and $(0, -0.8)$.

# %% [markdown]
# ## 2. An arm with a hook (2 points)
#
# *Lecture: [From the arrows to a matrix](../lectures/01_differential_motion.ipynb#From-the-arrows-to-a-matrix)*
#
# A 2R ends in a hook, which puts the tip a distance $w$ to the left of link 2's end:
#
# $$x = l_1 c_1 + l_2 c_{12} - w\,s_{12}, \qquad y = l_1 s_1 + l_2 s_{12} + w\,c_{12}.$$
#
# Differentiate by hand and write `hook_jacobian(l1, l2, w, q)`. It takes three lengths and the
# array `q` $= (\theta_1, \theta_2)$, and returns the 2×2 matrix $J$ of $\delta x = J\,\delta q$,
# in base axes and metres per radian. Do not call `rk.jacobian` in this lab's functions.


# %%
def hook_jacobian(l1, l2, w, q):
    # BEGIN SOLUTION
    s1, c1 = np.sin(q[0]), np.cos(q[0])
    s12, c12 = np.sin(q[0] + q[1]), np.cos(q[0] + q[1])
    dx, dy = -l2 * s12 - w * c12, l2 * c12 - w * s12
    return np.array([[-l1 * s1 + dx, dx], [l1 * c1 + dy, dy]])
    # END SOLUTION


# %%
lab.check("hook_jacobian", hook_jacobian)

# %% [markdown] tags=["solution"]
# **Why.** The terms in $\theta_1 + \theta_2$ have the same derivative by either angle, so they
# appear in both columns. Only $l_1 c_1$ and $l_1 s_1$ belong to joint 1 alone. As a check,
# column 1 is $(-y, x)$: the line from the base to the tip, turned by 90°.

# %% [markdown]
# The picture draws your columns over the true ones, for $l_1 = 1$, $l_2 = 0.8$ and $w = 0.25$.
# Run the cell again after you change your function.

# %% tags=["modified"]
hook = rk.transform(translation=[0.8, 0.25, 0])
hook_arm = rk.Arm.from_dh([rk.Revolute(), rk.Revolute(a=1)], tool=hook, name="2R with a hook")
rk.explore(hook_arm, layers="compare", compare=lambda q: hook_jacobian(1, 0.8, 0.25, q))

# %% tags=["standard"]
hook = rk.transform(translation=[0, 0.25, 0])
rows = [rk.Revolute(a=1), rk.Revolute(a=0.8)]
hook_arm = rk.Arm.from_dh(rows, convention="standard", tool=hook, name="2R with a hook")
rk.explore(hook_arm, layers="compare", compare=lambda q: hook_jacobian(1, 0.8, 0.25, q))

# %% [markdown]
# ## 3. Your own nudge (2 points)
#
# *Lecture: [How small is small?](../lectures/01_differential_motion.ipynb#How-small-is-small%3F)*
#
# The next cell gives you a plain 2R with lengths `l1`, `l2`, standing at the angles `q1`, `q2`.
# Its joints are nudged by `dq1` and `dq2`. All four angles are in **degrees**.
#
# Set `my_nudge` to the tip's motion $(\delta x, \delta y)$ as the Jacobian predicts it (not the
# exact motion), in base axes, in **millimetres**, to 1 decimal. Use a calculator or code: the
# numbers are `given.l1`, `given.q1` and so on.

# %%
given = lab.numbers("my_nudge")
given

# %%
# BEGIN SOLUTION
J = hook_jacobian(given.l1, given.l2, 0, np.radians([given.q1, given.q2]))
my_nudge = 1000 * J @ np.radians([given.dq1, given.dq2])
# END SOLUTION

# %%
lab.check("my_nudge", my_nudge)

# %% [markdown] tags=["solution"]
# **Why.** A plain 2R is the hooked arm with $w = 0$. Degrees must go twice: once for the sines and
# cosines in $J$, and again for $\delta q$, because $J$ is in metres *per radian*.

# %% [markdown]
# ## 4. A telescopic forearm (3 points, one a column)
#
# *Lecture: [From the arrows to a matrix](../lectures/01_differential_motion.ipynb#From-the-arrows-to-a-matrix)*
#
# Replace the second link of a 2R by a telescope. Its length $d_3$ is a third joint variable, so
# $q = (\theta_1, \theta_2, d_3)$. Set `J_telescope` to the 2×3 Jacobian of the tip's $(x, y)$, in
# base axes, as a SymPy matrix in the symbols below. Work by hand, or let SymPy differentiate.

# %%
l1, q1, q2, d3 = sp.symbols("l1 q1 q2 d3")

# BEGIN SOLUTION
x = l1 * sp.cos(q1) + d3 * sp.cos(q1 + q2)
y = l1 * sp.sin(q1) + d3 * sp.sin(q1 + q2)
J_telescope = sp.Matrix([x, y]).jacobian([q1, q2, d3])
# END SOLUTION

# %%
lab.check("J_telescope", J_telescope)

# %% tags=["solution"]
rk.show(J_telescope, name="J")

# %% [markdown] tags=["solution"]
# **Why.** Columns 1 and 2 are the 2R's, with $d_3$ for $l_2$. Column 3 is the unit vector along the
# forearm: a metre of sliding moves the tip a metre, however far it is from the joint.

# %% [markdown]
# ## 5. Any number of links (3 points)
#
# *Lecture: [From the arrows to a matrix](../lectures/01_differential_motion.ipynb#From-the-arrows-to-a-matrix)*
#
# Write `planar_jacobian(lengths, q)` for a planar arm of $n \ge 1$ revolute joints. Both arguments
# are arrays of $n$ numbers, and each angle is measured from the link before. Return the 2×$n$
# Jacobian of the tip's $(x, y)$, in base axes. Think of what each column *means*, and you will
# not need to differentiate.


# %%
def planar_jacobian(lengths, q):
    # BEGIN SOLUTION
    headings = np.cumsum(q)
    links = lengths * np.array([np.cos(headings), np.sin(headings)])
    columns = []
    for j in range(len(q)):
        x, y = links[:, j:].sum(axis=1)  # From joint j to the tip.
        columns.append([-y, x])
    return np.column_stack(columns)
    # END SOLUTION


# %%
lab.check("planar_jacobian", planar_jacobian)

# %% [markdown] tags=["solution"]
# **Why.** Joint $j$ swings everything beyond it as one rigid piece. So column $j$ is the line from
# that joint to the tip, turned by 90°, and that line is the sum of links $j$ to $n$.

# %% [markdown]
# ## 6. Central differences (3 points)
#
# *Lecture: [Verify it: finite differences](../lectures/01_differential_motion.ipynb#Verify-it:-finite-differences)*
#
# Write `central_difference(f, q, h)`. The function `f` takes an array of $n$ floats and returns an
# array of $m$. Return the $m$×$n$ estimate of its Jacobian at `q`, by the lecture's *central*
# difference, stepping `h` to each side. The checker also tries large steps, and expects your
# estimate then, not the true derivative.


# %%
def central_difference(f, q, h):
    # BEGIN SOLUTION
    steps = h * np.eye(len(q))
    return np.column_stack([(f(q + step) - f(q - step)) / (2 * h) for step in steps])
    # END SOLUTION


# %%
lab.check("central_difference", central_difference)

# %% [markdown] tags=["solution"]
# **Why.** Row $j$ of `h * np.eye(n)` is $h\,e_j$, which nudges joint $j$ alone. The two points are
# $2h$ apart. The curvature term is the same on both sides and cancels, leaving an error near $h^2$.

# %% [markdown]
# ## 7. Predict: a step for a noisy measurement (1 point)
#
# *Lecture: [Break it: a step that is too small](../lectures/01_differential_motion.ipynb#Break-it:-a-step-that-is-too-small)*
#
# You measure the Jacobian of a real arm, about a metre long, by *forward* differences. A camera
# reads the tip's position, with errors of about $10^{-6}$ m. Which step $h$ gives the best result?
#
# - **(a)** $10^{-1}$ rad
# - **(b)** $10^{-3}$ rad
# - **(c)** $10^{-6}$ rad
# - **(d)** $10^{-8}$ rad

# %%
best_step = "b"  # SOLUTION

# %%
lab.check("best_step", best_step)

# %% [markdown] tags=["solution"]
# **Why.** The error is about $h + 10^{-6}/h$, which is least at $h = 10^{-3}$. The lecture's
# $10^{-8}$ came from the same balance, with the computer's $10^{-16}$ as the noise.

# %% [markdown]
# ## 8. Find and mend two slips (2 points)
#
# *Lecture: [Verify it: finite differences](../lectures/01_differential_motion.ipynb#Verify-it:-finite-differences)*
#
# This arm has a waist, a shoulder and an elbow, like the first three joints of most industrial
# robots. `elbow_tip` is right. `elbow_jacobian` should be its 3×3 Jacobian, in base axes, but two
# entries are wrong. Find them with finite differences, and mend them where they stand.


# %%
def elbow_tip(l2, l3, q):
    reach = l2 * np.cos(q[1]) + l3 * np.cos(q[1] + q[2])
    height = l2 * np.sin(q[1]) + l3 * np.sin(q[1] + q[2])
    return np.array([reach * np.cos(q[0]), reach * np.sin(q[0]), height])


def elbow_jacobian(l2, l3, q):
    s1, s2, s23 = np.sin([q[0], q[1], q[1] + q[2]])
    c1, c2, c23 = np.cos([q[0], q[1], q[1] + q[2]])
    # BEGIN SOLUTION
    row_x = [-s1 * (l2 * c2 + l3 * c23), -c1 * (l2 * s2 + l3 * s23), -c1 * l3 * s23]
    row_y = [c1 * (l2 * c2 + l3 * c23), -s1 * (l2 * s2 + l3 * s23), -s1 * l3 * s23]
    row_z = [0, l2 * c2 + l3 * c23, l3 * c23]
    # STARTER
    # row_x = [-s1 * (l2 * c2 + l3 * c23), -c1 * (l2 * s2 + l3 * s23), -c1 * l3 * s23]
    # row_y = [c1 * (l2 * c2 + l3 * c23), -s1 * (l2 * s2 + l3 * s23), s1 * l3 * s23]
    # row_z = [0, l2 * c2, l3 * c23]
    # END SOLUTION
    return np.array([row_x, row_y, row_z])


# %%
lab.check("elbow_jacobian", elbow_jacobian)

# %% [markdown] tags=["solution"]
# **Why.** At a general $q$, subtracting `central_difference(lambda q: elbow_tip(1, 1, q), q, 1e-5)`
# leaves two entries. $\partial y / \partial\theta_3$ had lost its minus sign, and
# $\partial z / \partial\theta_2$ had lost $l_3 c_{23}$, though the shoulder lifts the forearm too.
# At $\theta_1 = 0$ the first slip would have stayed hidden.

# %% [markdown]
# ## 9. How far can a Puma miss? (3 points)
#
# *Lecture: [In space: the Stanford arm](../lectures/01_differential_motion.ipynb#In-space:-the-Stanford-arm)*
#
# Gears have play: joint $j$ may be anywhere within $\pm$`play[j]` of the value it reports (radians,
# or metres for a slider). The small errors add up to $J\,\delta q$ at the tool, and the worst case
# has every joint at one end or the other of its play.
#
# Write `worst_miss(arm, q, play)`, where `q` and `play` are arrays of `arm.n` numbers. Return the
# largest distance $|J\,\delta q|$, one number in **millimetres**, good to 1%. It must work for any
# arm: `arm.pose(q)[:3, 3]` is the tool's position, and you have a way to differentiate that.
# `itertools.product` can list the choices of sign.


# %%
def worst_miss(arm, q, play):
    # BEGIN SOLUTION
    J = central_difference(lambda q: arm.pose(q)[:3, 3], q, 1e-5)
    corners = itertools.product([-1, 1], repeat=arm.n)
    return 1000 * max(np.linalg.norm(J @ (signs * play)) for signs in np.array(list(corners)))
    # END SOLUTION


# %%
lab.check("worst_miss", worst_miss)

# %% [markdown]
# Now give every joint of a Puma 560 a play of 0.05°. Where would you have it do its finest work?


# %%
@lab.demo
def play_in_the_puma(worst_miss):
    puma, play = rk.puma560(), np.full(6, np.radians(0.05))
    for name, q in [("stretched out", [0, 0, -90, 0, 0, 0]), ("drawn in", [0, -60, 50, 0, 0, 0])]:
        print(f"{name} {worst_miss(puma, np.radians(q), play):.2f} mm")


# %% [markdown] tags=["solution"]
# **Why.** $J\,\delta q$ is linear in $\delta q$, so its length is greatest at a corner of the box
# of errors, and there are only $2^n$ corners. A column is as long as the tool is far from that
# joint's axis, so an arm that is drawn in is the more precise one.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
