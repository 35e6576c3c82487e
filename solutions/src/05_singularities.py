# %% [markdown]
# # Lab 05: Singularities
#
# You will find the singular poses of two new arms, measure how near a pose is to one, work out what is
# lost there, and end by checking a Puma's move for trouble before it runs.
# It takes about two hours and needs [lecture 05](../lectures/05_singularities.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("straight_elbow")`, with the
# exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.
#
# Angles are in radians and lengths in metres, unless an exercise says otherwise. Your functions may use
# `rk.jacobian` and all of `np.linalg`. Keep `rk.singularity`, `rk.manipulability`,
# `rk.condition_number` and `rk.velocity_ellipsoid` for testing them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("05_singularities", student="")
lab

# %% [markdown]
# ## 1. Predict: a straight elbow and a bent wrist (1 point)
#
# *Lecture: [A puzzle: a slow hand and a racing elbow](../lectures/05_singularities.ipynb#A-puzzle:-a-slow-hand-and-a-racing-elbow)*
#
# A planar 3R has $\theta_2 = 0$ and $\theta_3 = 90°$. Which of these are true?
#
# - **(a)** It is singular for the task $(v_x, v_y, \omega_z)$.
# - **(b)** It is singular for the task $(v_x, v_y)$.
# - **(c)** Written in the tool's axes, the Jacobian of $(v_x, v_y, \omega_z)$ has full rank.
# - **(d)** Some joint rates, not all zero, neither move the tip nor turn the hand.
#
# Decide from a sketch, and give all the right letters in quotes, like `"ab"`.

# %%
straight_elbow = "ad"  # SOLUTION

# %%
lab.check("straight_elbow", straight_elbow)

# %% [markdown] tags=["solution"]
# **Why.** With three rows $\det J = l_1 l_2 s_2 = 0$, in any axes, so there is a lost direction and a
# null space. But the tip is not at the edge of its workspace. If the heading does not matter, joint 3
# can move it parallel to links 1 and 2, and nothing is lost.

# %% [markdown]
# ## 2. Where a hooked arm gets stuck (2 points)
#
# *Lecture: [Finding them: factor the determinant](../lectures/05_singularities.ipynb#Finding-them:-factor-the-determinant)*
#
# A 2R ends in a hook, which puts the tip a distance $w$ to the left of link 2's end:
#
# $$x = l_1 c_1 + l_2 c_{12} - w\,s_{12}, \qquad y = l_1 s_1 + l_2 s_{12} + w\,c_{12}.$$
#
# Write `singular_elbows(l1, l2, w)`. It returns a list of **every** $\theta_2$, within one turn, at which
# the 2×2 Jacobian of $(x, y)$ is singular. Any order will do, and whole turns make no difference. The
# lengths $l_1$ and $l_2$ are positive, and $w$ may have either sign or be zero.


# %%
def singular_elbows(l1, l2, w):
    # BEGIN SOLUTION
    stretched = -np.arctan2(w, l2)
    return [stretched, stretched + np.pi]
    # END SOLUTION


# %%
lab.check("singular_elbows", singular_elbows)

# %% [markdown] tags=["solution"]
# **Why.** $\det J = l_1 (l_2 s_2 + w\,c_2)$, which is zero where $\tan\theta_2 = -w/l_2$: twice in a turn.
# What matters is not that the links are in line, but that the shoulder, the elbow and the *tip* are.

# %% [markdown]
# ## 3. Your own reach (2 points)
#
# *Lecture: [The trouble starts nearby](../lectures/05_singularities.ipynb#The-trouble-starts-nearby)*
#
# The next cell gives you a plain 2R with the lengths `given.l1` and `given.l2`, and its elbow at
# `given.q2` **degrees**. The tip moves at `given.speed`, directly away from the shoulder: along the line
# from the shoulder to the tip.
#
# Set `my_reach` to the exact joint rates $(\dot\theta_1, \dot\theta_2)$, in **degrees per second**, to 1 decimal.

# %%
given = lab.numbers("my_reach")
given

# %%
# BEGIN SOLUTION
arm, q = rk.planar(given.l1, given.l2), np.radians([0, given.q2])
p = arm.pose(q)[:2, 3]
v = given.speed * p / np.linalg.norm(p)
my_reach = np.degrees(np.linalg.solve(rk.jacobian(arm, q, rows="vx vy"), v))
# END SOLUTION

# %%
lab.check("my_reach", my_reach)

# %% [markdown] tags=["solution"]
# **Why.** Turning the shoulder turns the whole problem, so $\theta_1 = 0$ will do. As a check,
# differentiate $r^2 = l_1^2 + l_2^2 + 2 l_1 l_2 c_2$, which gives $\dot\theta_2 = -r\,\dot r / (l_1 l_2 s_2)$.

# %% [markdown]
# ## 4. The determinant of an industrial arm (3 points)
#
# *Lecture: [Finding them: factor the determinant](../lectures/05_singularities.ipynb#Finding-them:-factor-the-determinant)*
#
# An arm has a waist $\theta_1$, a shoulder $\theta_2$ that is set forward by $a_1$, and an elbow
# $\theta_3$. Its wrist centre is at
#
# $$p = (\rho\,c_1,\ \rho\,s_1,\ l_2 s_2 + l_3 s_{23}), \qquad \rho = a_1 + l_2 c_2 + l_3 c_{23}.$$
#
# Set `det_elbow` to the determinant of the 3×3 Jacobian of $p$, sign included, as a SymPy expression in
# the symbols below. Any equal form passes, but factor it for yourself, and picture each family.

# %%
a1, l2, l3, q1, q2, q3 = sp.symbols("a1 l2 l3 q1 q2 q3")

# BEGIN SOLUTION
rho = a1 + l2 * sp.cos(q2) + l3 * sp.cos(q2 + q3)
det_elbow = -rho * l2 * l3 * sp.sin(q3)
# END SOLUTION

# %%
lab.check("det_elbow", det_elbow)

# %% [markdown] tags=["solution"]
# **Why.** At $\theta_1 = 0$ the waist's column is $(0, \rho, 0)$, and the other two are those of a 2R in the
# $xz$ plane. Expanding gives $-\rho \cdot l_2 l_3 s_3$. At $s_3 = 0$ the elbow is stretched or folded. At
# $\rho = 0$ the wrist is on the waist's axis and cannot move sideways, although it may be well inside
# the workspace: an interior singularity.

# %% [markdown]
# ## 5. Find and mend two slips (2 points)
#
# *Lecture: [The trouble starts nearby](../lectures/05_singularities.ipynb#The-trouble-starts-nearby)*
#
# The lecture approximated $J^{-1}$ for a nearly straight 2R. This function does so for a nearly *folded*
# one, $\theta_2 = \pi + \varepsilon$, using $\sin\varepsilon \approx \varepsilon$ and $\cos\varepsilon \approx 1$.
# It takes the array `q` and the tip's velocity `v`, 2 numbers in **base** axes, and should return the 2
# joint rates. It has two slips. Mend them where they stand, and keep the approximation.


# %%
def folded_rates(l1, l2, q, v):
    epsilon = q[1] - np.pi
    R_01 = rk.rot_z(q[0])[:2, :2]
    # BEGIN SOLUTION
    shoulder_row = [1 / (l1 * epsilon), 1 / l1]
    elbow_row = [(l1 - l2) / (l1 * l2 * epsilon), -1 / l1]
    v_1 = R_01.T @ v
    # STARTER
    # shoulder_row = [1 / (l1 * epsilon), 1 / l1]
    # elbow_row = [1 / (l1 - l2), -1 / l1]
    # v_1 = R_01 @ v
    # END SOLUTION
    return np.array([shoulder_row, elbow_row]) @ v_1


# %%
lab.check("folded_rates", folded_rates)

# %% [markdown] tags=["solution"]
# **Why.** $J = R_{01}\,{}^1J$, so $\dot q = {}^1J^{-1} R_{01}^T\,v$: the velocity must go from the base *into*
# frame {1}. And with $s_2 \approx -\varepsilon$, $c_2 \approx -1$, the entry $-(l_1 + l_2 c_2)/(l_1 l_2 s_2)$
# becomes $(l_1 - l_2)/(l_1 l_2 \varepsilon)$. Both joints must race to move the tip along the arm.

# %% [markdown]
# ## 6. Manipulability for any shape (2 points)
#
# *Lecture: [How near? The velocity ellipse](../lectures/05_singularities.ipynb#How-near%3F-The-velocity-ellipse)*
#
# Write `manipulability_of(J)`. It takes an $m \times n$ array and returns one number: the product of its
# $\min(m, n)$ singular values. $J$ may be square, wide like a Panda's 6×7, or **tall** like a 2R's 6×2.
# It may be singular, and rounding can then put a determinant just below zero.
# Try to do it with a determinant, and use the SVD to test yourself.


# %%
def manipulability_of(J):
    # BEGIN SOLUTION
    rows, joints = J.shape
    smaller_square = J @ J.T if rows <= joints else J.T @ J
    return np.sqrt(abs(np.linalg.det(smaller_square)))
    # END SOLUTION


# %%
lab.check("manipulability_of", manipulability_of)

# %% [markdown] tags=["solution"]
# **Why.** For a tall $J$, $J J^T$ is $m \times m$ but has rank $n$ at most, so its determinant is 0 in
# every pose. $J^T J$ has the same $\sigma_i^2$ without the extra zeros. The `abs` is for singular poses,
# where rounding can leave a determinant just below zero.

# %% [markdown]
# ## 7. Motors that differ (3 points, half for each result)
#
# *Lecture: [How near? The velocity ellipse](../lectures/05_singularities.ipynb#How-near%3F-The-velocity-ellipse)*
#
# Real joints are not equally fast. The array `top` holds their top speeds $t_1$ to $t_n$, so in place of
# $|\dot q| \le 1$ we allow
#
# $$(\dot q_1 / t_1)^2 + \dots + (\dot q_n / t_n)^2 \le 1 .$$
#
# Write `speed_ellipsoid(J, top)` for an $m \times n$ array `J` of linear rows, with $m \le n$. Return a
# pair that describes the tool's velocities: the $m$ radii in m/s, **largest first**, and an $m \times m$
# array whose **columns** are the matching unit directions, in the axes of `J`. Either sign of a
# direction is right.


# %%
def speed_ellipsoid(J, top):
    # BEGIN SOLUTION
    U, sigma, _ = np.linalg.svd(J @ np.diag(top))
    return sigma, U
    # END SOLUTION


# %%
lab.check("speed_ellipsoid", speed_ellipsoid)

# %% [markdown] tags=["solution"]
# **Why.** Put $s_j = \dot q_j / t_j$. Then $|s| \le 1$ and $v = J \operatorname{diag}(t)\,s$, which is the
# lecture's problem with each column scaled by its joint's top speed. As a bonus every column is now in
# m/s, whether its joint turns or slides.

# %% [markdown]
# ## 8. What exactly is lost? (3 points, half for each result)
#
# *Lecture: [Range and null space](../lectures/05_singularities.ipynb#Range-and-null-space)*
#
# Write `what_is_lost(J)` for an $m \times n$ array of any shape and any rank $r$. Count a singular value
# below $10^{-6}$ as zero. Return a pair of arrays, each with one vector in each **row**:
#
# 1. $m - r$ independent lost directions, with $u^T J = 0$;
# 2. $n - r$ independent sets of joint rates, with $J\,\dot q = 0$.
#
# Any basis is right, and the vectors need not have length 1. Where there are none, give an empty array.


# %%
def what_is_lost(J):
    # BEGIN SOLUTION
    U, sigma, V_transposed = np.linalg.svd(J)
    rank = np.sum(sigma > 1e-6)
    return U[:, rank:].T, V_transposed[rank:]
    # END SOLUTION


# %%
lab.check("what_is_lost", what_is_lost)

# %% [markdown] tags=["solution"]
# **Why.** $J = \sum \sigma_i u_i v_i^T$ has only $r$ terms. The other $u_i$ are at right angles to all
# that $J$ can give, and the other $v_i$ to all that it responds to. For a square $J$ the two counts are
# equal: each lost direction comes with one idle motion of the joints.

# %% [markdown]
# ## 9. Check a Puma's move before it runs (3 points)
#
# *Lecture: [Finding them: factor the determinant](../lectures/05_singularities.ipynb#Finding-them:-factor-the-determinant)*
#
# Two poses can both be healthy while the way between them is not. The joints move steadily:
#
# $$q(s) = q_\text{start} + s\,(q_\text{end} - q_\text{start}), \qquad 0 \le s \le 1 .$$
#
# Write `singular_crossings(arm, q_start, q_end)` for any six-joint arm and two arrays of 6 joint values.
# Return a list of every $s$ at which the arm passes through a singularity, so that $\det J$ changes sign.
# List them in rising order, each good to 0.001. The list may be empty. In the checker's moves, crossings
# are at least 0.02 apart. `rk.jacobian` and `np.linalg.det` also take a whole stack at once, with one
# $q$ in each row.


# %%
def singular_crossings(arm, q_start, q_end):
    # BEGIN SOLUTION
    s = np.linspace(0, 1, 1001)
    det = np.linalg.det(rk.jacobian(arm, q_start + np.outer(s, q_end - q_start)))
    crossed = (det[:-1] > 0) != (det[1:] > 0)
    return (s[:-1][crossed] + s[1:][crossed]) / 2
    # END SOLUTION


# %%
lab.check("singular_crossings", singular_crossings)

# %% [markdown]
# Here is a move of a Puma 560, and below it the Puma's determinant. **Which factor is zero at each
# crossing?** Which crossing is on the boundary of the workspace?

# %%
puma = rk.puma560()
q_start, q_end = np.radians([[0, 20, -40, 0, 25, 0], [30, 40, -120, 0, -65, 0]])


@lab.demo
def cross_with_the_puma(singular_crossings):
    for s in np.ravel(singular_crossings(puma, q_start, q_end)):
        q = q_start + s * (q_end - q_start)
        print(f"s = {s:.2f}: q = {rk.show(np.degrees(q), digits=0)} degrees")


# %% [markdown]
# $$\det J = 0.432\,(0.020\,s_3 + 0.432\,c_3)\,(0.432\,c_2 + 0.020\,c_{23} - 0.432\,s_{23})\,s_5$$
#
# <details><summary>Answer</summary>
#
# First $s_5$: the wrist is straight, inside the workspace. Then the first bracket: the elbow is stretched,
# on the boundary.
#
# </details>

# %% [markdown] tags=["solution"]
# **Why.** A sample seldom lands on $\det J = 0$, but a change of sign cannot be missed. Asking
# "is it positive?" of each sample also counts a crossing just once when one does land on it. The
# manipulability would not do, since it has no sign. The first crossing is the straight wrist, $s_5 = 0$,
# an interior singularity. The second, near $\theta_3 = -87°$, is the stretched elbow, on the boundary.

# %% tags=["solution", "guard"]
found = singular_crossings(puma, q_start, q_end)
crossed_at = np.degrees(q_start + np.outer(found, q_end - q_start)).round()
assert (len(found), crossed_at[0, 4], crossed_at[1, 2]) == (2, 0, -87)
s3, s23, s5 = np.sin([q_start[2], q_start[1] + q_start[2], q_start[4]])
c2, c3, c23 = np.cos([q_start[1], q_start[2], q_start[1] + q_start[2]])
stated = 0.432 * (0.020 * s3 + 0.432 * c3) * (0.432 * c2 + 0.020 * c23 - 0.432 * s23) * s5
assert np.isclose(stated, np.linalg.det(rk.jacobian(puma, q_start)), rtol=0.005)

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
