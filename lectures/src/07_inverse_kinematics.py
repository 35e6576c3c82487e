# %% [markdown]
# # 07 Inverse kinematics
#
# **You need** forward kinematics ([lecture 00](00_frames.ipynb)), ZYZ angles and the rotation vector
# ([04](04_representations.ipynb)), and singularities ([05](05_singularities.ipynb)).
#
# **Afterwards you can** say whether a target is in reach, find every set of joint values that
# reaches it, and solve by iteration when there is no formula. About 60 minutes.

# %%
import numpy as np
from numpy import arctan2, cos, sin

import robokit as rk

# %% [markdown]
# ## A puzzle: how many answers?
#
# Give a 2R with links of 1 m its two angles, and there is exactly one place for the tip. But nobody
# wants angles. We want the tip *there*, and must work backwards: that is **inverse kinematics**, or IK.
#
# Ask for $(1, 1)$, and both $(0°, 90°)$ and $(90°, -90°)$ will do. Ask for $(2, 0)$, and there is
# one answer. Ask for $(2.5, 0)$, and there is none. So we have three questions. Is there a
# solution? How many? And how do we find them?

# %% tags=["guard"]
assert np.allclose(np.degrees(rk.ik_closed_form(rk.planar(1, 1), [1, 1])), [[0, 90], [90, -90]])
assert [len(rk.ik_closed_form(rk.planar(1, 1), [x, 0])) for x in (2, 2.5)] == [1, 0]

# %% [markdown]
# ## Is there a solution? The workspace
#
# The **reachable workspace** is all the points that the tool can touch in *some* orientation. The
# **dexterous workspace** is those that it can touch in *every* orientation. We ignore joint limits.
#
# A 2R reaches a ring: from $|l_1 - l_2|$, folded, to $l_1 + l_2$, stretched. A 3R has one more
# joint, so it can also choose the **heading** of its tool, $\phi = \theta_1 + \theta_2 + \theta_3$.
#
# **Predict.** A 3R has links of 1, 0.8 and 0.5 m, and reaches 2.3 m. Can it touch a point 2 m from
# its base with the tool pointing back at the base?
#
# <details><summary>Answer</summary>
#
# No. Joint 3 would have to be beyond the point, 2.5 m out, and links 1 and 2 span only 1.8 m.
#
# </details>

# %% [markdown]
# Drag the tip about. **Why might the dexterous region have a gap in it, so near the base?**

# %%
rk.explore(rk.planar(1, 0.8, 0.5), q=np.radians([20, 70, 50]), layers="workspace")

# %% [markdown]
# Call joint 3 the **wrist**. Pin the tip at a distance $r$ from the base and try every heading. The
# wrist goes round a circle of radius $l_3$, so its distance from the base runs from $|r - l_3|$ to
# $r + l_3$. The point is dexterous if that whole circle lies in the ring of links 1 and 2:
#
# $$r + l_3 \le l_1 + l_2 \qquad \text{and} \qquad |r - l_3| \ge |l_1 - l_2|.$$
#
# Here that leaves $r \le 0.3$ m and $0.7 \le r \le 1.3$ m. In the gap, the wrist's circle cuts through
# the hole in the middle of the ring.

# %% tags=["guard"]
assert rk.workspace(rk.planar(1, 0.8, 0.5)) == ([(0, 2.3)], [(0, 0.3), (0.7, 1.3)])
assert len(rk.ik_closed_form(rk.planar(1, 0.8, 0.5), [2, 0, np.pi])) == 0

# %% [markdown]
# ## The planar 3R in closed form
#
# A **closed form** is a formula for the joints. We are given the tool's $(x, y, \phi)$. The heading
# says how the last link lies, so step back along it to the wrist:
#
# $$x_w = x - l_3\cos\phi = l_1 c_1 + l_2 c_{12}, \qquad y_w = y - l_3\sin\phi = l_1 s_1 + l_2 s_{12}.$$
#
# What is left is a 2R. Once that is solved, $\theta_3 = \phi - \theta_1 - \theta_2$.
#
# ### By algebra
#
# Square the two equations and add. Since $c_1 c_{12} + s_1 s_{12} = c_2$, the shoulder drops out:
#
# $$c_2 = \frac{x_w^2 + y_w^2 - l_1^2 - l_2^2}{2\,l_1 l_2}, \qquad s_2 = \pm\sqrt{1 - c_2^2}, \qquad \theta_2 = \operatorname{atan2}(s_2, c_2).$$
#
# There is our puzzle: two solutions if $|c_2| < 1$, one if $|c_2| = 1$, and none beyond. Each choice
# of sign is called a **branch**. Now expand $c_{12}$ and $s_{12}$, and collect what is known in
# $k_1 = l_1 + l_2 c_2$ and $k_2 = l_2 s_2$:
#
# $$x_w = k_1 c_1 - k_2 s_1, \qquad y_w = k_1 s_1 + k_2 c_1 .$$
#
# This says that $(x_w, y_w)$ is the vector $(k_1, k_2)$ turned by $\theta_1$. So $\theta_1$ is the
# difference of their directions:
#
# $$\theta_1 = \operatorname{atan2}(y_w, x_w) - \operatorname{atan2}(k_2, k_1).$$
#
# Always use atan2. The ratio in $\arctan(y/x)$ is the same for $(1, 1)$ and $(-1, -1)$, so it sends
# the arm the opposite way whenever $x < 0$.

# %% [markdown]
# ### By geometry
#
# Base, elbow and wrist make a triangle, and we know all three sides: $l_1$, $l_2$ and
# $r_w = \sqrt{x_w^2 + y_w^2}$.

# %%
ax = rk.plot(rk.planar(1, 1), np.radians([20, 70]))
x_w, y_w = rk.planar(1, 1).pose(np.radians([20, 70]))[:2, 3]
ax.plot([0, x_w], [0, y_w], "k--")
names = ["$l_1$", "$l_2$", "$r_w$", r"$\psi$", r"$\pi - \theta_2$"]
places = [(0.55, 0.02), (1.03, 0.8), (0.33, 0.75), (0.24, 0.22), (0.53, 0.42)]
for name, place in zip(names, places, strict=True):
    ax.text(*place, name, fontsize=16)

# %% [markdown]
# The angle inside the elbow is $\pi - \theta_2$, so the law of cosines gives
# $r_w^2 = l_1^2 + l_2^2 + 2\,l_1 l_2 c_2$, as before. Use it again for the angle $\psi$ at the base:
#
# $$\cos\psi = \frac{r_w^2 + l_1^2 - l_2^2}{2\,l_1 r_w}, \qquad \theta_1 = \operatorname{atan2}(y_w, x_w) \mp \psi .$$
#
# The two branches are this triangle and its mirror image in the dashed line. The signs go together:
# for $\theta_2 > 0$, subtract $\psi$. **Flip the elbow, and the shoulder must move too.**
#
# Take links of 1, 1 and 0.5 m, and the target $(1.5, 1, 0)$. The wrist is at the puzzle's $(1, 1)$, so $c_2 = 0$ and
# $\psi = 45°$. Then $\theta_2 = \pm 90°$, $\theta_1 = 45° \mp 45°$, and $\theta_3$ makes up the heading.
# `rk.ik_all` finds every solution, and `rk.explain(arm, "ik")` would show its working.

# %%
found = rk.ik_all(rk.planar(1, 1, 0.5), [1.5, 1], heading=0)
rk.show(np.degrees(found.q), name=r"q\ (\text{degrees, a row a branch})")

# %% tags=["guard"]
assert sorted(np.degrees(found.q).round(6).tolist()) == [[0, 90, -90], [90, -90, 0]]
wrist = np.array([-0.7 - 0.5 * cos(2), 1.2 - 0.5 * sin(2)])
psi = np.arccos((wrist @ wrist + 1 - 0.8**2) / (2 * np.linalg.norm(wrist)))
for q1, q2, _ in rk.ik_all(rk.planar(1, 0.8, 0.5), [-0.7, 1.2], heading=2).q:
    assert np.isclose(wrist @ wrist, 1 + 0.8**2 + 2 * 0.8 * cos(q2))
    assert np.isclose(cos(arctan2(*wrist[::-1]) - np.sign(q2) * psi - q1), 1)
    assert np.isclose(np.angle(1 + 0.8 * np.exp(1j * q2)), np.sign(q2) * psi)

# %% [markdown]
# ## Several solutions
#
# Drag the target away from the base. **What happens to the two branches just before they vanish?**

# %%
rk.explore(rk.planar(1, 1, 0.5), layers="branches", target=[1.5, 1, 0])

# %% [markdown]
# They merge, as the triangle goes flat. That is $s_2 = 0$, the singularity of lecture 05: this arm
# cannot change branch without passing through it. So a controller throws out solutions that break a
# joint limit, and takes the one nearest to where the arm already is. Remember that angles a whole
# turn apart are the same: from 170° to −170° is only 20°.
#
# The edge needs care in code, too. Rounding can make $c_2$ a hair more than 1 for a stretched arm,
# and the square root then fails. `rk.ik_all` allows for that.

# %% tags=["guard"]
assert rk.ik_all(rk.planar(1, 1, 0.5), [2.5 + 1e-15, 0], heading=0).count == 1

# %% [markdown]
# ## The Stanford arm: split the problem
#
# Six equations in six unknowns look hopeless. But the last three axes meet at the wrist centre, so
# joints 4 to 6 cannot move that point. **Its position fixes joints 1 to 3. The orientation then fixes
# joints 4 to 6.** If there is a tool, first take it off: $T_{06} = T_{0e}\,T_{6e}^{-1}$.
#
# ### Position
#
# Write $u = d_3 s_2$ for the boom's horizontal reach. The wrist centre is at
#
# $$x = u\,c_1 - d_2 s_1, \qquad y = u\,s_1 + d_2 c_1, \qquad z = d_3 c_2 .$$
#
# We have seen this before: $(x, y)$ is the vector $(u, d_2)$ turned by $\theta_1$. Turning keeps
# its length, so $u = \pm\sqrt{x^2 + y^2 - d_2^2}$, and with the boom's length positive,
#
# $$\theta_1 = \operatorname{atan2}(y, x) - \operatorname{atan2}(d_2, u), \qquad \theta_2 = \operatorname{atan2}(u, z), \qquad d_3 = \sqrt{u^2 + z^2}.$$
#
# Points nearer than $d_2$ to the waist's axis have no real $u$, and are out of reach.
#
# ### Orientation
#
# Now $R_{03} = R_z(\theta_1)\,R_y(\theta_2)$ is known. The wrist must supply what is left of the
# wanted rotation, $W = R_{03}^T R_{06}$. Its three angles are the ZYZ angles of lecture 04:
#
# $$W = R_z(\theta_4)\,R_y(\theta_5)\,R_z(\theta_6) = \begin{bmatrix} \cdot & \cdot & c_4 s_5 \\ \cdot & \cdot & s_4 s_5 \\ -s_5 c_6 & s_5 s_6 & c_5 \end{bmatrix}.$$
#
# The last column gives $s_5 = \pm\sqrt{w_{13}^2 + w_{23}^2}$, and with it $\theta_5$ and $\theta_4$. The
# last row gives $\theta_6$.
#
# **Predict.** How many solutions does a general pose have?
#
# <details><summary>Answer</summary>
#
# Four. Two signs of $u$ put the shoulder on the left or the right, and for each the wrist has two
# signs of $s_5$. There would be eight if the boom could slide out backwards, to $d_3 < 0$.
#
# </details>


# %%
def solve_stanford(d2, T_06):
    x, y, z = T_06[:3, 3]
    solutions = []
    for u in np.sqrt(x**2 + y**2 - d2**2) * np.array([1, -1]):
        q1, q2, d3 = arctan2(y, x) - arctan2(d2, u), arctan2(u, z), np.hypot(u, z)
        W = (rk.rot_z(q1) @ rk.rot_y(q2)).T @ T_06[:3, :3]
        (w13, w23, w33), (w31, w32, _) = W.T[2], W[2]
        for s5 in np.hypot(w13, w23) * np.array([1, -1]):
            q4, q6 = arctan2(w23 / s5, w13 / s5), arctan2(w32 / s5, -w31 / s5)
            solutions.append([q1, q2, d3, q4, arctan2(s5, w33), q6])
    return np.array(solutions)


# %% [markdown]
# Take $d_2 = 0.2$ m, and ask for the hand at $(0.5, 0.2, 0)$, pointing straight down. However an IK
# answer was found, there is one test: **put it back through forward kinematics.**

# %%
stanford = rk.stanford(d2=0.2)
T = rk.transform(rotation=rk.rot_y(np.pi), translation=[0.5, 0.2, 0])
for q in solve_stanford(0.2, T):
    q1, q2, _, q4, q5, q6 = np.degrees(q).round(1) % 360  # Shown from 0° to 360°.
    print(f"{q1:5.1f}° {q2:5.1f}° {q[2]:4.1f} m {q4:5.1f}° {q5:5.1f}° {q6:5.1f}°", end="   ")
    print("reaches T:", np.allclose(stanford.pose(q), T))

# %% tags=["guard"]
pi, bend = np.pi, 2 * np.arctan(2 / 5)
by_hand = [
    [0, pi / 2, 0.5, 0, pi / 2, 0],
    [0, pi / 2, 0.5, pi, -pi / 2, pi],
    [bend - pi, -pi / 2, 0.5, pi, pi / 2, bend],
    [bend - pi, -pi / 2, 0.5, 0, -pi / 2, bend - pi],
]
for found in (solve_stanford(0.2, T), rk.ik_closed_form(stanford, T)):
    assert np.allclose(np.exp(1j * (found - by_hand)), 1)
general = stanford.pose([2.1, 0.7, 0.6, -0.4, 1.1, 2.5])
assert np.allclose(stanford.pose(solve_stanford(0.2, general)), general)
assert np.allclose(stanford.pose([2.1, 0.7 + pi, -0.6, 0, 0, 0])[:3, 3], general[:3, 3])
assert np.allclose(*stanford.pose([[1, 1, 1, 0.3, 0, 0.4], [1, 1, 1, 0, 0, 0.7]]))
assert len(rk.ik_closed_form(stanford, rk.transform(translation=[0.1, 0.1, 0.5]))) == 0

# %% [markdown]
# Here is a less tidy pose. Step through its branches with the slider. **There are four, so why do
# you see only two arms?**

# %%
rk.explore(stanford, layers="branches", target=stanford.pose([0.2, 1.2, 0.6, 0.5, 0.9, 0.3]))

# %% [markdown]
# The branches come in pairs that differ only by a flip of the wrist, to
# $(\theta_4 + \pi, -\theta_5, \theta_6 + \pi)$. That leaves the boom where it is.
#
# Our code divides by $s_5$, and so fails when the wrist is straight. Then axes 4 and 6 are in line,
# and there is no end of solutions. At $\theta_5 = 0$, $W = R_z(\theta_4 + \theta_6)$: choose any
# $\theta_4$, and let $\theta_6$ do the rest.

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# Our frames $\{4\}$ to $\{6\}$ all sit at the wrist centre. A standard table often puts $O_6$ at the flange instead,
# a distance $d_6$ farther along $Z_6$. Then step back first:
#
# $$p_\text{wrist} = p - d_6\,Z_6, \qquad Z_6 = \text{the third column of } R_{06}.$$
#
# The split is the same. But $R_{03}$ belongs to your own frames, so multiply out your own $W$ before you read off its angles.
#
# </details>

# %% [markdown] tags=["standard"]
# Our frames $\{3\}$ to $\{6\}$ all sit at the wrist centre. Many tables put $O_6$ at the flange instead,
# a distance $d_6$ farther along $Z_5$. If $\alpha_6 = 0$, that is also $Z_6$, so step back first:
#
# $$p_\text{wrist} = p - d_6\,Z_6, \qquad Z_6 = \text{the third column of } R_{06}.$$
#
# The split is the same. But $R_{03}$ belongs to your own frames, so multiply out your own $W$ before you read off its angles.

# %% tags=["guard"]
ours = stanford.to_dh("standard")
flanged = rk.Arm.from_dh([*ours.dh[:5], rk.Revolute(d=0.3)], convention="standard", base=ours.base)
flange = flanged.pose([2.1, 0.7, 0.6, -0.4, 1.1, 2.5])
assert np.allclose(flange @ [0, 0, -0.3, 1], general[:, 3])

# %% [markdown]
# ## Every solution of the Puma
#
# The Puma 560 has a waist, a shoulder, an elbow, and a wrist whose axes meet. So it splits too, and
# each piece is one that we have solved.
#
# 1. **Waist.** The arm works in an upright plane, set off sideways from the waist's axis. As on the Stanford arm, the reach $u$ in that plane is a square root, and each sign gives a $\theta_1$.
# 2. **Shoulder and elbow.** In that plane they are a 2R, which must put the wrist centre at the reach $u$ and the right height.
# 3. **Wrist.** $R_{03}$ is now known, and the wrist makes up the rest, with either sign of $s_5$.
#
# **Predict.** How many solutions does a general pose have?
#
# <details><summary>Answer</summary>
#
# Eight: shoulder left or right, elbow up or down, wrist flipped or not. Each of the three steps takes one
# square root. You will write them out in the lab.
#
# </details>

# %% [markdown]
# Step through the branches. **Which joints do two neighbouring rows share? Could a real Puma use all eight?**

# %%
puma = rk.puma560()
part = puma.pose(np.radians([20, -20, -10, 30, 60, 20]))
rk.explore(puma, layers="branches", target=part, zoom=0.88)

# %% [markdown]
# The two wrists of a pair share $\theta_1$ to $\theta_3$, and the two elbows of a shoulder share $\theta_1$. The grey rows
# break a joint limit, so the real arm has fewer to choose from.
#
# **Verify** that all eight reach the part. Then straighten the wrist, where that branch's two flips give way to a whole family.

# %%
for wrist in [60, 0]:
    goal = puma.pose(np.radians([20, -20, -10, 30, wrist, 20]))
    found = rk.ik_all(puma, goal)
    reached, families = np.allclose(puma.pose(found.q), goal), found.free.any(axis=1).sum()
    print(f"θ₅ = {wrist:2}°: {found.count} rows, all reach it: {reached}, families: {families}")

# %% [markdown]
# Three *parallel* axes allow a closed form too. A UR5 has those, and up to eight solutions, but not
# always eight: near the edge of its workspace some branches fall short before others.

# %% tags=["guard"]
found = rk.ik_all(puma, part)
assert found.count == 8 and 0 < found.within_limits.sum() < 8
assert [len(np.unique(found.q[:, :k].round(6), axis=0)) for k in (1, 3)] == [2, 4]
goals = rk.transform(rotation=rk.rot_y(pi), translation=[[x, 0.2, 0.1] for x in (0.5, 0.8, 1.5)])
assert list(rk.ik_all(rk.ur5(), goals).count) == [8, 4, 0]

# %% [markdown]
# ## When there is no formula: iterate
#
# Many arms have neither three axes that meet nor three that are parallel. But every arm has a Jacobian.
# Guess $q$, and measure the error $\Delta x = x_d - f(q)$ from the tool to the desired
# place $x_d$. Since $\delta x = J\,\delta q$, the change that should remove it is
#
# $$q \leftarrow q + J^{-1}\Delta x .$$
#
# $J$ is right only for small moves, so we miss a little, and repeat. This is **Newton's method**.
# Start the 2R at $(0°, 90°)$, with its tip at $(1, 1)$, and aim at $(1.1, 1)$. Column 2 of $J$ is
# $(-1, 0)$, so the first step is $\Delta q = (0, -0.1)$.
#
# **Predict.** That step cuts the error from 100 mm to 5 mm. Will the next one leave 0.25 mm?
#
# <details><summary>Answer</summary>
#
# Much less. What $J$ leaves out goes as the *square* of the step, so the number of correct digits
# about doubles each time.
#
# </details>

# %%
arm, target = rk.planar(1, 1), [1.1, 1]
run = rk.ik_iterate(arm, target, [0, np.pi / 2])
for step, error in enumerate(run.error[:4]):
    print(f"after {step} steps the error is {1000 * error:10.6f} mm")

# %% tags=["guard"]
assert np.allclose(run.q[1] - run.q[0], [0, -0.1]) and np.allclose(
    arm.pose(run.q[-1])[:2, 3], target
)
assert np.round(1000 * run.error[:2]).tolist() == [100, 5] and run.error[2] < run.error[1] ** 2

# %% [markdown]
# The solid arm below is the first guess. Try the other guesses with the buttons, and some of your
# own. (Leave α and λ for the next lecture.) **Which branch does the iteration find?**

# %%
guesses = {"other elbow": np.radians([80, -70]), "nearly straight": np.radians([30, 3])}
rk.explore(arm, q=np.radians([-10, 70]), layers="iterates", target=[0.5, 1.3], poses=guesses)

# %% [markdown]
# From a good guess it finds the branch that it started on. It finds only that one, and says nothing
# of the others.
#
# ## Break it: a bad first guess
#
# Near $\theta_2 = 0$, $J^{-1}$ is huge. Start with the elbow 1° from straight, and look at one step:

# %%
run = rk.ik_iterate(arm, target, np.radians([0, 1]), steps=1)
rk.show(np.degrees(run.q[1] - run.q[0]), name=r"\Delta q\ (\text{degrees})", digits=0)

# %% [markdown]
# The elbow spins round 16 times, and lands anywhere. An unreachable target is as bad: it pulls the
# arm straight, into the same trouble. So limit the number of steps, and test the result.
#
# The **gradient method** inverts nothing: $q \leftarrow q + \gamma\,J^T \Delta x$, with a small $\gamma$, goes straight
# downhill on $|\Delta x|^2$. It does not leap at a singularity. But it is slow, and it stalls where $\Delta x$ is a lost direction.
#
# `rk.ik` takes cautious steps, keeps within the joint limits, tries fresh guesses, and says how it
# ended. For a full pose it uses all six rows of $J$, with the rotation vector of the turn still to
# be made as the angular error:
#
# $$\Delta x = \begin{bmatrix} p_d - p \\ \operatorname{rotvec}(R_d R^T) \end{bmatrix}.$$
#
# Here it is on a Panda, whose seven joints are too many for `rk.ik_all`.

# %%
for x in [0.5, 1.5]:
    goal = rk.transform(rotation=rk.rot_y(np.pi), translation=[x, 0.2, 0.1])
    print(f"x = {x} m: {rk.ik(rk.panda(), goal).reason}")

# %% tags=["guard"]
assert abs(run.q[1, 1] - run.q[0, 1]) // (2 * np.pi) == 16
misses = target - arm.pose([[0.4, 1.1], [0.4, 1.1 + 1e-7]])[:, :2, 3]
downhill = -np.diff(np.sum(misses**2, axis=1)) / 1e-7
assert np.allclose(downhill, 2 * rk.jacobian(arm, [0.4, 1.1])[:2, 1] @ misses[0], atol=1e-5)
assert rk.ik_iterate(arm, [0.5, 1.3], np.radians([-10, 70])).q[-1, 1] > 0
assert rk.ik_iterate(arm, [0.5, 1.3], np.radians([80, -70])).q[-1, 1] < 0

# %% [markdown]
# ## Recap
#
# - IK may have no solution, several, or no end of them. Branches merge at singularities.
# - A point is reachable in some orientation, and dexterous in all.
# - For a closed form, step back to the wrist, solve for its position, then for the orientation. Use atan2.
# - Each square root doubles the count: two solutions for the planar 3R, four for the Stanford arm, eight for the Puma.
# - Newton's method, $q \leftarrow q + J^{-1}\Delta x$, needs only $f$, $J$ and a good guess.
# - Test every answer by forward kinematics.
#
# A target that moves a little at a time always gives us a good guess: the last answer. That is
# [lecture 08](08_resolved_rate.ipynb). First, do [lab 07](../exercises/07_inverse_kinematics.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | chapter 4 |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 5 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §2.10 and §2.12 |
# | Lynch and Park, *Modern Robotics*, 2017 | chapter 6 |
#
# **Practise** for an exam: [workspaces](../exercises/practice.ipynb#workspace), [IK of a point](../exercises/practice.ipynb#position_ik), [IK of a pose](../exercises/practice.ipynb#pose_ik), [numerical IK](../exercises/practice.ipynb#numerical_ik).
