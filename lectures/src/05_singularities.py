# %% [markdown]
# # 05 Singularities
#
# **You need** the Jacobian and its change of frame from [lecture 03](03_explicit_form.ipynb), and
# determinants. Here $J$ always means lecture 04's basic Jacobian, $J_0$, or some of its rows.
#
# **Afterwards you can** find the poses where an arm loses a direction, say which direction it is,
# and measure how near any pose is to one of them. Two sittings of about 45 minutes.
#
# | sitting | covers | then do, in the lab |
# |:--|:--|:--|
# | first | finding singularities by the determinant, and what happens nearby | 1 to 5, and 9 |
# | second | the SVD; range and null space; a $J$ that is not square | 6 to 8 |

# %%
import numpy as np
import sympy as sp

import robokit as rk

# %% [markdown]
# ## A puzzle: a slow hand and a racing elbow
#
# A planar 2R with links of 1 m moves its hand straight outwards at a steady 1 cm/s. With the elbow
# square, that takes 0.8° a second at the elbow. At a bend of 10° it takes 6.6° a second.
#
# **Predict.** What does it take at a bend of 1°?
#
# <details><summary>Answer</summary>
#
# Ten times as much: 66° a second, and the hand is no faster than before. At 0° no speed is enough.
#
# </details>

# %% [markdown]
# The arrows are the columns of $J$. Straighten the elbow, then fold it. **What happens to the angle
# between the arrows, and which way can the tip no longer go?**

# %%
arm = rk.planar(1, 0.8)
rk.explore(arm, q=np.radians([20, 40]), layers="columns")

# %% [markdown]
# The arrows fall into one line, at right angles to the arm. Every velocity of the tip is a mixture
# of the two, so the tip can no longer move *along* the arm.
#
# A pose is **singular** when $J$ has less than its greatest rank, that is, fewer independent columns
# than usual. Two things then happen together:
#
# - There is a **lost direction** $u$, at right angles to every column: $u^T J = 0$. No joint rates give the tool any velocity along $u$.
# - Some joint rates cancel, and move the tool not at all: $J\,\dot q = 0$. Such rates make up the **null space** of $J$.

# %% tags=["guard"]
for bend, speed, digits in [(90, 0.8, 1), (10, 6.6, 1), (1, 66, 0)]:
    J_bent = rk.jacobian(rk.planar(1, 1), np.radians([-bend / 2, bend]), rows="vx vy")
    assert round(-np.degrees(np.linalg.solve(J_bent, [0.01, 0])[1]), digits) == speed

# %% [markdown]
# ## Finding them: factor the determinant
#
# A square matrix loses rank exactly when its determinant is zero. So write $\det J$ as a product, and
# each factor gives one family of singular poses.
#
# We may use any axes. Changing frame multiplies $J$ by a rotation, whose determinant is 1, so
# $\det J$ does not change. Pick the frame where $J$ is shortest, usually one in the middle of the arm.

# %% tags=["modified"]
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")
J_1 = rk.jacobian(rk.planar(l1, l2), [q1, q2], frame=1, rows="vx vy")
rk.show(J_1, name="{}^1J")

# %% tags=["standard"]
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")
J_1 = rk.jacobian(rk.planar(l1, l2, convention="standard"), [q1, q2], frame=1, rows="vx vy")
rk.show(J_1, name="{}^1J")

# %% [markdown]
# In frame {1}, whose $x$ axis runs along link 1, $\theta_1$ has gone, and the determinant takes one line:
#
# $$\det J = -l_2 s_2 \cdot l_2 c_2 + l_2 s_2\,(l_1 + l_2 c_2) = l_1 l_2 s_2 .$$
#
# It has **two** roots in a turn: $\theta_2 = 0$, stretched, and $\theta_2 = \pi$, folded. Stretched,
#
# $${}^1J = \begin{bmatrix} 0 & 0 \\ l_1 + l_2 & l_2 \end{bmatrix}.$$
#
# The row of zeros is the lost direction: $u = (1, 0)$ in frame {1}, along the arm. And the rates
# $\dot q = (l_2, -l_1 - l_2)$ are in the null space: the elbow undoes just what the shoulder does.

# %% tags=["guard"]
J_base = rk.jacobian(rk.planar(l1, l2), [q1, q2], rows="vx vy")
assert sp.expand(J_1.det()) == sp.trigsimp(J_base.det()) == l1 * l2 * sp.sin(q2)
assert J_1.subs(q2, 0) == sp.Matrix([[0, 0], [l1 + l2, l2]])
assert (J_1.subs(q2, 0) @ sp.Matrix([l2, -l1 - l2])).expand().is_zero_matrix

# %% [markdown]
# ## The trouble starts nearby
#
# To move the tip with velocity $v$ we need $\dot q = J^{-1} v$. Invert the 2×2 matrix in base axes:
#
# $$J^{-1} = \frac{1}{l_1 l_2 s_2} \begin{bmatrix} l_2 c_{12} & l_2 s_{12} \\ -l_1 c_1 - l_2 c_{12} & -l_1 s_1 - l_2 s_{12} \end{bmatrix}.$$
#
# For $v = (1, 0)$ m/s the rates are the first column, and both have $s_2$ underneath:
#
# $$\dot\theta_1 = \frac{c_{12}}{l_1 s_2}, \qquad \dot\theta_2 = -\frac{c_1}{l_2 s_2} - \frac{c_{12}}{l_1 s_2}.$$
#
# Is every direction that costly? Frame {1} tells us. Set $\theta_1 = 0$, and for a nearly straight
# arm put $s_2 \approx \theta_2$ and $c_2 \approx 1$:
#
# $${}^1J^{-1} \approx \begin{bmatrix} \dfrac{1}{l_1\theta_2} & \dfrac{1}{l_1} \\[2ex] -\dfrac{l_1 + l_2}{l_1 l_2 \theta_2} & -\dfrac{1}{l_1} \end{bmatrix}.$$
#
# Column 2, for motion across the arm, is harmless. Column 1, for motion along it, grows as
# $1/\theta_2$. That is the puzzle's factor of ten. **Verify** it against an exact solution, at 1 cm/s
# along link 1 of our arm ($l_1 = 1$, $l_2 = 0.8$), and then **break it** by going on to a tiny bend.

# %%
for bend in [0.1, 0.01, 1e-9]:
    J = rk.jacobian(arm, [0, bend], rows="vx vy")
    exact = np.linalg.solve(J, [0.01, 0])[1]
    estimate = -0.01 * (1 + 0.8) / (1 * 0.8 * bend)
    print(f"θ₂ = {bend:5} rad: elbow rate {exact:.4g} rad/s, estimate {estimate:.4g}")

# %% [markdown]
# The solver asks for 22 million radians a second, and raises no error. Real arms are hardly ever
# *exactly* singular, so a test for $\det J = 0$ protects nothing. We will need a measure of nearness.

# %% tags=["guard"]
s1, c1, s2, s12, c12 = sp.sin(q1), sp.cos(q1), sp.sin(q2), sp.sin(q1 + q2), sp.cos(q1 + q2)
inverse = sp.Matrix([[l2 * c12, l2 * s12], [-l1 * c1 - l2 * c12, -l1 * s1 - l2 * s12]])
inverse /= l1 * l2 * s2
assert sp.simplify(inverse @ J_base) == sp.eye(2)
first_column = sp.Matrix([c12 / (l1 * s2), -c1 / (l2 * s2) - c12 / (l1 * s2)])
assert (inverse[:, 0] - first_column).expand().is_zero_matrix
small = sp.Matrix([[1 / (l1 * q2), 1 / l1], [-(l1 + l2) / (l1 * l2 * q2), -1 / l1]])
assert (inverse.subs(q1, 0).subs({s2: q2, sp.cos(q2): 1}) - small).expand().is_zero_matrix
assert np.isclose(exact, -22.5e6)

# %% [markdown]
# ## Fewer than six joints: which rows?
#
# We quietly kept two rows of six. Here is the whole Jacobian of the stretched 2R:

# %%
rk.show(rk.jacobian(rk.planar(l1, l2), [0, 0]), name="J")

# %% [markdown]
# It has no determinant, and its columns are still independent. The last row keeps them apart: the
# rates that hold the tip still do *turn* the hand. So whether an arm is singular depends on its
# **task**. Keep the rows that the task cares about, and you have the **reduced matrix**.
#
# A planar 3R can place its tip and choose its heading, so its rows are $v_x$, $v_y$ and $\omega_z$.

# %%
three_links = rk.planar(l1, l2, l3)
J_3R = rk.jacobian(three_links, [q1, q2, q3], rows="vx vy wz")
rk.show(J_3R, name="J")

# %%
rk.show(rk.determinant(three_links, rows="vx vy wz"), name=r"\det J")

# %% [markdown]
# It is the 2R's again. Subtract column 3 from the other two, and $l_3$ drops out of them. With the
# heading held, link 3 is only a passenger, and joints 1 and 2 must move the wrist by themselves.
#
# This is a general rule: moving from the wrist to the tool point changes neither the rank of the full
# $J$ nor its determinant. So choose the point, as well as the frame, that makes the algebra short.

# %% tags=["guard"]
assert rk.determinant(three_links) == l1 * l2 * s2
assert not (J_3R[:, 0] - J_3R[:, 2]).has(l3) and not (J_3R[:, 1] - J_3R[:, 2]).has(l3)
assert rk.jacobian(rk.planar(l1, l2), [0, 0]).rank() == 2
J_wrist = rk.jacobian(rk.stanford(), [0.3, 1.1, 0.6, 0.5, 0.9, 0.2])
assert np.isclose(np.linalg.det(rk.shift_jacobian(J_wrist, [1, 2, 3])), np.linalg.det(J_wrist))

# %% [markdown]
# ## The Stanford arm's three families
#
# At the wrist centre, joints 4 to 6 give no linear velocity. So $J$ splits into 3×3 blocks, one of
# them zero, and its determinant splits too:
#
# $$J = \begin{bmatrix} A & 0 \\ B & C \end{bmatrix}, \qquad \det J = \det A \cdot \det C .$$
#
# $A$ is how the first three joints move the wrist, and $C$ is how the last three turn the hand. In
# frame {3}, on the boom, both are short:

# %% tags=["modified"]
stanford = rk.stanford(d2=sp.Symbol("d2"))
J_3 = rk.jacobian(stanford, stanford.symbols, frame=3)
rk.show(J_3, name="{}^3J")

# %% tags=["standard"]
stanford = rk.stanford(d2=sp.Symbol("d2"), convention="standard")
J_3 = rk.jacobian(stanford, stanford.symbols, frame=3)
rk.show(J_3, name="{}^3J")

# %%
A, C = J_3[:3, :3], J_3[3:, 3:]
print("det A =", rk.show(sp.trigsimp(A.det())), "   det C =", rk.show(sp.trigsimp(C.det())))
rk.show(rk.determinant(stanford), name=r"\det J")

# %% [markdown] tags=["modified"]
# <details><summary>In standard DH (Spong, Siciliano)</summary>
#
# The frames differ, so a $J$ written in frame $\{3\}$ may look different in your book. Its determinant and its
# singular poses are the arm's own, and do not change, so long as each joint keeps its zero and its sense.
#
# Do watch the point. A standard table often puts $O_6$ at the flange, $d_6$ beyond the wrist centre, and there the
# block of zeros is missing. Set $d_6 = 0$ first: that only moves the point, so $\det J$ stays.
#
# </details>

# %% [markdown] tags=["standard"]
# Watch the point. A table often puts $O_6$ at the flange, $d_6$ beyond the wrist centre, and there the
# block of zeros is missing. Set $d_6 = 0$ first: that only moves the point, so $\det J$ stays.

# %% [markdown] tags=["standard"]
# <details><summary>In modified DH (Craig)</summary>
#
# The frames differ, so a $J$ written in a link's frame may look different in such a book. Its determinant and its
# singular poses are the arm's own, and do not change, so long as each joint keeps its zero and its sense.
#
# </details>

# %% tags=["guard"]
q, centred = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3], rk.stanford().to_dh("standard")
rows = [*centred.dh[:5], rk.Revolute(d=0.2)]
flanged = rk.Arm.from_dh(rows, convention="standard", base=centred.base)
in_links = [rk.jacobian(x, q, frame=k) for x in (centred, rk.stanford()) for k in (2, 3)]
for J in [*in_links, rk.jacobian(flanged, q)]:
    assert np.isclose(np.linalg.det(J), 0.7**2 * np.sin(1.1) * np.sin(0.8))
assert not np.allclose(J[:3, 3:], 0)

# %% [markdown]
# Three factors make three families. The map below shows two of them as red lines, and its
# "manipulability" $w$ is $|\det J|$. Press the buttons to visit all three. **Which one can you reach without moving the wrist centre at all?**

# %%
stanford = rk.stanford()
poses = {
    "boom vertical": [0, 0, 0.75, 0, 0.9, 0],
    "boom drawn in": [0, 1.1, 0, 0, 0.9, 0],
    "wrist straight": [0, 1.1, 0.75, 0, 0, 0],
}
rk.explore(stanford, q=[0, 1.1, 0.75, 0, 0.9, 0], layers="singular_map", poses=poses)

# %% [markdown] tags=["modified"]
# The straight wrist, since it needs only $\theta_5$. In general each family leaves rank 5.
#
# - **$s_2 = 0$, boom vertical.** Waist and shoulder push the wrist the same way. Nothing moves it along the shoulder's axis, $Z_2 = (-s_1, c_1, 0)$.
# - **$d_3 = 0$, boom drawn in.** The wrist sits on the shoulder's axis, so joint 2 cannot move it, and $Z_2$ is lost again. The real boom stops short of this.
# - **$s_5 = 0$, wrist straight or folded.** Joints 4 and 6 turn about one line, and can cancel. With the wrist centre held still, the hand cannot turn about $Z_4 \times Z_5$.
#
# `rk.singularity` finds all this from numbers. Its directions are $(v, \omega)$, and here $Z_2 = (0, 1, 0)$.

# %% [markdown] tags=["standard"]
# The straight wrist, since it needs only $\theta_5$. In general each family leaves rank 5.
#
# - **$s_2 = 0$, boom vertical.** Waist and shoulder push the wrist the same way. Nothing moves it along the shoulder's axis, $Z_1 = (-s_1, c_1, 0)$.
# - **$d_3 = 0$, boom drawn in.** The wrist sits on the shoulder's axis, so joint 2 cannot move it, and $Z_1$ is lost again. The real boom stops short of this.
# - **$s_5 = 0$, wrist straight or folded.** Joints 4 and 6 turn about one line, and can cancel. With the wrist centre held still, the hand cannot turn about $Z_3 \times Z_4$.
#
# `rk.singularity` finds all this from numbers. Its directions are $(v, \omega)$, and here $Z_1 = (0, 1, 0)$.

# %%
for name, q in poses.items():
    print(f"{name}: {rk.singularity(stanford, q)}\n")

# %% [markdown]
# The last direction mixes $v$ and $\omega$: the arm *can* make the missing turn, but only by swinging
# its waist, which drags the wrist sideways.
#
# ### Boundary and interior
#
# The **workspace** is the set of points that the tool can reach. A **boundary** singularity lies on
# its edge, and what is lost is the way out. An **interior** one has reachable points on every side.
#
# **Predict.** With the boom vertical, the wrist is high above the base, in the thick of things. Which kind is that?
#
# <details><summary>Answer</summary>
#
# Boundary. The wrist's distance from the waist's axis is $\sqrt{d_2^2 + d_3^2 s_2^2}$, never less than $d_2$. So the
# workspace has a hole through it, like an apple with its core out, and at $s_2 = 0$ the wrist is on the wall of the hole.
#
# </details>

# %% [markdown]
# So an edge can be an *inner* one, as it is for the folded 2R. Only if $d_2 = 0$ does the hole close, and the
# vertical boom become an interior singularity.
#
# The straight wrist is interior: it comes from axes lining up, and can happen wherever the wrist centre is.
# Inner edges and interior singularities are the dangerous ones, since a harmless-looking path can run into them.

# %% tags=["guard"]
d3, q5 = stanford.symbols[2], stanford.symbols[4]
assert J_3[:3, 3:].is_zero_matrix
assert (sp.trigsimp(A.det()), sp.trigsimp(C.det())) == (-(d3**2) * s2, -sp.sin(q5))
assert rk.determinant(stanford) == d3**2 * s2 * sp.sin(q5)
assert [rk.singularity(stanford, q).rank for q in poses.values()] == [5, 5, 5]
for q in ([0.4, 0, 0.7, 0.3, 0.9, 0.2], [0.4, 1.1, 0, 0.3, 0.9, 0.2]):
    assert np.allclose([-np.sin(0.4), np.cos(0.4), 0] @ rk.jacobian(stanford, q)[:3], 0)
J_straight = rk.jacobian(stanford, poses["wrist straight"])
assert np.allclose(J_straight @ [0, 0, 0, 1, 0, -1], 0)
missing_turn = np.cross(J_straight[3:, 3], J_straight[3:, 4])
assert np.array_equal(np.abs(missing_turn @ J_straight[3:]) > 1e-9, [1, 0, 0, 0, 0, 0])
assert np.isclose(np.hypot(*stanford.pose(poses["boom vertical"])[:2, 3]), 0.154)
p = stanford.pose([0.4, 1.1, 0.7, 0, 0, 0])[:2, 3]
assert np.isclose(p @ p, 0.154**2 + (0.7 * np.sin(1.1)) ** 2)

# %% [markdown]
# ## End of the first sitting
#
# - At a singularity the tool loses a direction, and nearby the joints must race to move it that way.
# - To find them, keep the task's rows, pick a handy frame and point, and factor $\det J$.
#
# You can now do exercises 1 to 5 and 9 of [lab 05](../exercises/05_singularities.ipynb).

# %% [markdown]
# ## Second sitting: beyond the determinant
#
# A determinant says *whether* a square $J$ is singular. It does not say in which direction a pose is
# weak, and a $J$ with seven columns has none at all. One tool answers both.
#
# This sitting needs no cell from the first. Start here:

# %%
import numpy as np
import sympy as sp

import robokit as rk

# %% [markdown]
# ## How near? The velocity ellipse
#
# Allow the joints any rates with $|\dot q| \le 1$, a disc. $J$ stretches that disc into an ellipse of
# tip velocities, or in space an ellipsoid. It is long where moving is easy.
#
# **Predict.** At which elbow angle is the ellipse's area greatest?
#
# <details><summary>Answer</summary>
#
# At ±90°. A matrix multiplies areas by $|\det J|$, which here is $l_1 l_2 |s_2|$.
#
# </details>

# %% [markdown]
# Move both sliders. **Which one changes the shape? What is left at a singularity?**

# %%
square = [0, np.pi / 2]
rk.explore(rk.planar(1, 1), q=square, layers="ellipsoid")

# %% [markdown]
# The shoulder only turns the ellipse. The elbow flattens it, and at a singularity it is a line.
#
# ### The singular value decomposition
#
# Which joint rates give the ellipse's axes? On the right is the circle of joint rates, and on the left is what $J$ makes of it.
#
# Send $\dot q$ round the circle. **Where is it when the tip is fastest, and when it is slowest?**

# %%
rk.explore(rk.planar(1, 1), q=square, layers="svd")

# %% [markdown]
# Fastest at $v_1$, and slowest a quarter turn later, at $v_2$. $J$ bends most right angles, but not this one:
# the two velocities are at right angles too.
#
# That is no accident. The tip's speed squared is $\dot q^T (J^T J)\,\dot q$, and $J^T J$ is symmetric. So it has unit
# eigenvectors $v_i$ at right angles, with eigenvalues that we call $\sigma_1^2 \ge \sigma_2^2 \ge \dots \ge 0$. Then
#
# $$(J v_i) \cdot (J v_j) = v_i^T J^T J\,v_j = \sigma_j^2\;v_i \cdot v_j ,$$
#
# which is $\sigma_i^2$ if $i = j$, and 0 if not. So each $J v_i$ has the length $\sigma_i$, and they are all at right angles.

# %% [markdown]
# Call their directions $u_i$. With the $u_i$ and the $v_i$ as the columns of $U$ and $V$, and the **singular values**
# $\sigma_i$ on the diagonal of $\Sigma$,
#
# $$J\,v_i = \sigma_i\,u_i, \qquad J = U\,\Sigma\,V^T .$$
#
# This is the **singular value decomposition**, or SVD, and a matrix of any shape has one. Read it from the right:
# $V^T$ finds how much of each $v_i$ is in $\dot q$, $\Sigma$ stretches each by $\sigma_i$, and $U$ points it along $u_i$.
# So the ellipse's semi-axes are $\sigma_i u_i$. You may reverse $u_i$ and $v_i$ together.
#
# With the elbow square,
#
# $$J = \begin{bmatrix} -1 & -1 \\ 1 & 0 \end{bmatrix}, \qquad J^T J = \begin{bmatrix} 2 & 1 \\ 1 & 1 \end{bmatrix}, \qquad \sigma^2 = \frac{3 \pm \sqrt5}{2}.$$

# %%
J = rk.jacobian(rk.planar(1, 1), square, rows="vx vy")
U, sigma, V_transposed = np.linalg.svd(J)  # Each u is a column of U, each v a row of Vᵀ.
print("σ =", rk.show(sigma), f"  product {sigma.prod():.3f},  ratio {sigma[0] / sigma[-1]:.3f}")

# %% [markdown]
# ### Size and shape
#
# The product is the **manipulability**, which measures the ellipse's size. The $\sigma_i^2$ are also the
# eigenvalues of $J J^T$, so with $m$ rows and at least as many joints,
#
# $$w = \sigma_1 \sigma_2 \cdots \sigma_m = \sqrt{\det(J J^T)}, \qquad \text{or } |\det J| \text{ if } J \text{ is square.}$$
#
# The ratio $\sigma_1/\sigma_m$ is the **condition number**, which measures its shape: 1 for a circle,
# infinite at a singularity. Watch both as the Stanford arm's wrist straightens:

# %%
stanford = rk.stanford()
for degrees in [90, 10, 1]:
    q = [0, np.pi / 2, 1, 0, np.radians(degrees), 0]
    w, ratio = rk.manipulability(stanford, q), rk.condition_number(stanford, q)
    print(f"θ₅ = {degrees:2}°: w = {w:.3f}, condition number {ratio:.0f}")

# %% [markdown]
# Take care with such figures. These rows mix metres with radians, so in millimetres both would change.
# Use them to compare poses of one arm, in one set of units.

# %% tags=["guard"]
assert np.allclose(sigma, [(5**0.5 + 1) / 2, (5**0.5 - 1) / 2])
assert np.allclose(J @ V_transposed.T, U * sigma) and np.allclose(J.T @ J, [[2, 1], [1, 1]])
assert np.allclose(np.linalg.eigvalsh(J @ J.T), sigma[::-1] ** 2)
assert np.allclose([np.sqrt(np.linalg.det(J @ J.T)), rk.manipulability(rk.planar(1, 1), square)], 1)
assert np.isclose(rk.condition_number(rk.planar(1, 1), square), (3 + 5**0.5) / 2)
assert np.isclose(w, np.sin(np.radians(1)))

# %% [markdown]
# ## Range and null space
#
# Let $J$ be $m \times n$, with $r$ of its $\sigma_i$ above zero. That number is its rank. Any $\dot q$ is a mixture of the $v_i$, so
#
# $$J\,\dot q = \sigma_1 (v_1 \cdot \dot q)\,u_1 + \dots + \sigma_r (v_r \cdot \dot q)\,u_r .$$
#
# Only the first $r$ of the $u_i$ can come out, and only the first $r$ of the $v_i$ have any effect.
#
# | | holds | spanned by | dimensions |
# |:--|:--|:--|:--|
# | **range** | the velocities that the tool can have | $u_1 \dots u_r$ | $r$ |
# | **lost directions** | those at right angles to the range | the other $u_i$ | $m - r$ |
# | **null space** | the joint rates that move nothing | the other $v_i$ | $n - r$ |

# %% [markdown]
# By hand you need no SVD. For the range, take any $r$ independent columns. For the other two, solve
# $u^T J = 0$ and $J\,\dot q = 0$. Here is the stretched 2R, pointing any way:

# %%
l1, l2, l3, q1, q2, q3 = sp.symbols("l1 l2 l3 q1 q2 q3")
stretched = rk.singularity(rk.planar(l1, l2), [q1, 0])
print("range:     ", rk.show(stretched.range_space))
print("lost:      ", rk.show(stretched.lost_directions))
print("null space:", rk.show(stretched.null_space))

# %% [markdown]
# The tip can move across the arm, but not along it. **A velocity is possible just if it has no part along
# any lost direction.** And if some $\dot q$ gives it, so does that $\dot q$ plus anything in the null space.
#
# ## A wide J: more joints than rows
#
# Ask a planar 3R only to place its tip, and $J$ is 2×3. Its rank is 2 at most, so it has a null space in *every*
# pose: three arrows in a plane can always be scaled to close a triangle.
#
# Straighten $\theta_3$, then $\theta_2$ as well. **When does the tip lose a direction, and what happens to the null space?**

# %%
bent = np.radians([0, 60, 70])
rk.explore(rk.planar(1, 1, 1), q=bent, layers="null_space", rows="vx vy")

# %% [markdown]
# Only when both are straight or folded, so that all three columns lie in one line. The range then shrinks to that
# line, and the null space grows to two dimensions.
#
# A wide $J$ keeps its rank while *any* two columns are independent. So take the determinant of each pair,
# called a **minor**. The arm is singular where **all of them vanish together**.

# %%
J = rk.jacobian(rk.planar(l1, l2, l3), [q1, q2, q3], rows="vx vy")
for i, j in [(1, 2), (0, 2), (0, 1)]:
    print(f"columns {i + 1} and {j + 1}:", rk.show(sp.trigsimp(J[:, [i, j]].det())))

# %% [markdown]
# Start with the simplest, which needs $s_3 = 0$. The next then needs $s_{23} = 0$, and so $s_2 = 0$. That makes
# the last one zero too. Two conditions must hold at once, so a spare joint makes singularities much rarer.
# `rk.singular_set` does this for a $J$ of any shape.

# %%
rk.singular_set(rk.planar(l1, l2, l3), rows="vx vy")

# %% tags=["guard"]
s2, s3, s23 = sp.sin(q2), sp.sin(q3), sp.sin(q2 + q3)
minors = {
    (1, 2): l2 * l3 * s3,
    (0, 2): l3 * (l1 * s23 + l2 * s3),
    (0, 1): l1 * (l2 * s2 + l3 * s23),
}
pose = {l1: 1, l2: 0.8, l3: 0.5, q1: 0.4, q2: 1.1, q3: 0.7}
assert all(abs((J[:, list(pair)].det() - x).subs(pose)) < 1e-12 for pair, x in minors.items())
ranks = rk.singularity(rk.planar(1, 1, 1), [bent, [1, -1, 0], [1, 0, 0]], rows="vx vy").rank
assert list(ranks) == [2, 2, 1]
assert stretched.range_space.dot(stretched.lost_directions) == 0
assert stretched.lost_directions == sp.Matrix([[sp.cos(q1), sp.sin(q1)]])

# %% [markdown]
# ## A tall J: more rows than joints
#
# Now the range is small in every pose, and most twists are impossible. Such an arm is singular only
# where its *columns* stop being independent: again, where all the largest minors vanish.
#
# Take lecture 03's turret, with its ram 0.5 m out. Its two columns are $(0.5, 0, 0;\ 0, 0, 1)$ and $(0, -1, 0;\ 0, 0, 0)$.
# Only the first turns the tool, so they are independent, and four directions are lost.
#
# **Predict.** Can its tool have the twist $(1, 0.3, 0;\ 0, 0, 2)$? And the same $v$ with no turning?
#
# <details><summary>Answer</summary>
#
# The first, with $\dot q = (2, -0.3)$. Not the second: $v_x$ needs $\dot\theta_1 = 2$, and $\omega_z$ needs $\dot\theta_1 = 0$.
#
# </details>

# %% [markdown]
# **Break it** by asking a solver. Least squares never refuses: it returns the rates for the nearest twist
# in the range. So multiply back, and look at what is missing.

# %% tags=["modified"]
turret = rk.Arm.from_dh([rk.Revolute(), rk.Prismatic(alpha=np.pi / 2)])
J = rk.jacobian(turret, [0, 0.5])
for twist in [[1, 0.3, 0, 0, 0, 2], [1, 0.3, 0, 0, 0, 0]]:
    q_dot = np.linalg.lstsq(J, twist, rcond=None)[0]
    print("rates", rk.show(q_dot), "  missing", rk.show(twist - J @ q_dot))

# %% tags=["standard"]
turret = rk.Arm.from_dh([rk.Revolute(alpha=np.pi / 2), rk.Prismatic()], convention="standard")
J = rk.jacobian(turret, [0, 0.5])
for twist in [[1, 0.3, 0, 0, 0, 2], [1, 0.3, 0, 0, 0, 0]]:
    q_dot = np.linalg.lstsq(J, twist, rcond=None)[0]
    print("rates", rk.show(q_dot), "  missing", rk.show(twist - J @ q_dot))

# %% [markdown]
# What is missing is a lost direction: it is at right angles to both columns.

# %% tags=["guard"]
assert np.allclose(J.T, [[0.5, 0, 0, 0, 0, 1], [0, -1, 0, 0, 0, 0]])
assert np.allclose(J @ [2, -0.3], [1, 0.3, 0, 0, 0, 2])
assert np.allclose(twist - J @ q_dot, [0.8, 0, 0, 0, 0, -0.4])
assert np.allclose((twist - J @ q_dot) @ J, 0)

# %% [markdown]
# ## Recap
#
# - At a singularity $J$ loses rank: the tool loses a direction, and some joint rates do nothing.
# - Keep the task's rows, pick a handy frame and point, and factor $\det J$. Each factor is a family.
# - The 2R and 3R have $l_1 l_2 s_2$. The Stanford arm has $d_3^2 s_2 s_5$.
# - Nearby, motion along the direction being lost needs joint rates that grow as $1/\sigma_m$.
# - The SVD, $J v_i = \sigma_i u_i$, gives the ellipsoid, the manipulability and the condition number.
# - With rank $r$, the range has $r$ dimensions, $m - r$ directions are lost, and the null space has $n - r$.
# - A $J$ that is not square is singular where all its largest minors vanish together.
#
# A direction that is bad for moving turns out to be very good for pushing, as
# [lecture 06](06_statics.ipynb) shows. First, finish [lab 05](../exercises/05_singularities.ipynb).

# %% [markdown]
# ## Where to read on
#
# | book | where |
# |:--|:--|
# | Craig, *Introduction to Robotics*, 3rd ed. | §5.8 |
# | Spong, Hutchinson and Vidyasagar, *Robot Modeling and Control*, 2nd ed. | chapter 4 |
# | Siciliano, Sciavicco, Villani and Oriolo, *Robotics*, 2009 | §3.3, §3.4 and §3.9 |
# | Lynch and Park, *Modern Robotics*, 2017 | §5.3 and §5.4 |
#
# **Practise** for an exam: [a square Jacobian](../exercises/practice.ipynb#square_jacobian), [a wide one](../exercises/practice.ipynb#wide_jacobian), [a tall one](../exercises/practice.ipynb#tall_jacobian).
