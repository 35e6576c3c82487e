# %% [markdown]
# # Lab 08: Resolved rate
#
# You will size a lag, keep joint speeds within a limit, put spare joints to work and plan smooth
# moves. At the end, your own functions make the Stanford arm draw.
# It takes about two hours and needs [lecture 08](../lectures/08_resolved_rate.ipynb).
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("faster_loop")`, with the
# exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.
#
# Units are radians, metres and seconds, and vectors are in base axes, unless an exercise says
# otherwise. Ignore joint limits unless asked. Use `arm.pose` and `rk.jacobian` freely. Your functions may
# not call `rk.joint_rates`, `rk.resolved_rate`, `rk.ik_iterate`, `rk.ik` or `rk.cubic`.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("08_resolved_rate", student="")
lab

# %% [markdown]
# ## 1. Predict: a faster loop (1 point)
#
# *Lecture: [The gain](../lectures/08_resolved_rate.ipynb#The-gain)*
#
# An arm with no feed-forward trails a steady conveyor by 8 mm. You fit a computer that runs the loop
# twice as often and, to be careful, you halve the gain $\alpha$. What is the lag now?
#
# - **(a)** 2 mm
# - **(b)** 4 mm
# - **(c)** 8 mm
# - **(d)** 16 mm
#
# Give the letter in quotes, like `"a"`.

# %%
faster_loop = "c"  # SOLUTION

# %%
lab.check("faster_loop", faster_loop)

# %% [markdown] tags=["solution"]
# **Why.** The lag is $v_m \Delta t/\alpha$, and both $\Delta t$ and $\alpha$ were halved. What counts is
# $\alpha/\Delta t$, the share of the error that is removed per *second*.

# %% [markdown]
# ## 2. Your own conveyor (2 points)
#
# *Lecture: [Feed-forward](../lectures/08_resolved_rate.ipynb#Feed-forward)*
#
# The next cell gives you a belt's true `speed`, and a loop that runs `rate` times a second with the gain
# `alpha`. The loop uses feed-forward with $\beta = \Delta t$, but the belt's sensor reads low: it feeds
# forward the speed `sensed` in place of the true one. The position error is measured correctly.
#
# Set `my_lag` to two steady lags, in **millimetres**, to 2 decimals: first with the feed-forward
# switched off, then with it on. Count a tool that is behind as positive. The numbers are
# `given.speed`, `given.rate` and so on.

# %%
given = lab.numbers("my_lag")
given

# %%
# BEGIN SOLUTION
unmatched = np.array([given.speed, given.speed - given.sensed])
my_lag = 1000 * unmatched / given.rate / given.alpha
# END SOLUTION

# %%
lab.check("my_lag", my_lag)

# %% [markdown] tags=["solution"]
# **Why.** In the steady state the tool moves as far in a tick as the belt does:
# $\alpha\,\Delta x + v_\text{sensed}\,\Delta t = v\,\Delta t$. The gain has to supply only the part of
# the speed that the feed-forward misses, so even a poor sensor removes most of the lag.

# %% [markdown]
# ## 3. A step that is always safe (3 points)
#
# *Lecture: [Break it: a singularity](../lectures/08_resolved_rate.ipynb#Break-it:-a-singularity)*
#
# An operator steers the tool with a joystick, and the joints' speed $|\dot q|$ must never pass `top_speed`.
# Use damped least squares, with the smallest $\lambda$ for which the lecture's bound on $|\dot q|$
# promises that in *every* pose.
#
# Write `safe_step(arm, q, v, dt, top_speed)`. The wanted velocity `v` is never zero. It has 2 entries for
# a planar arm and 3 otherwise, so $J$ is `rk.jacobian(arm, q)[: len(v)]`. Return the change $\Delta q$ of the
# joints in one tick of `dt` seconds: `arm.n` numbers.


# %%
def safe_step(arm, q, v, dt, top_speed):
    # BEGIN SOLUTION
    J = rk.jacobian(arm, q)[: len(v)]
    damping = np.linalg.norm(v) / (2 * top_speed)
    q_dot = J.T @ np.linalg.solve(J @ J.T + damping**2 * np.eye(len(v)), v)
    return q_dot * dt
    # END SOLUTION


# %%
lab.check("safe_step", safe_step)

# %% [markdown] tags=["solution"]
# **Why.** The bound is $|\dot q| \le |v|/2\lambda$, so $\lambda = |v| / (2 \times$ `top_speed`$)$. A gentle
# push on the joystick gets little damping and is followed closely. The formula gives a rate, and
# a tick's change is that rate times $\Delta t$.

# %% [markdown]
# ## 4. Keep clear of the limits (3 points)
#
# *Lecture: [Spare joints](../lectures/08_resolved_rate.ipynb#Spare-joints)*
#
# A redundant arm can drift towards the middle of its joints' ranges while it works. Let its wish be
# $\dot q_\text{wish} = k\,(q_\text{mid} - q)$, where $q_\text{mid}$ is halfway between each joint's limits.
#
# Write `centred_rates(J, v, q, limits, k)`. `J` is $m$×$n$ with $m \le n$ and full rank, `v` has $m$ entries
# and `q` has $n$. `limits` is $n$×2, a row (low, high) for each joint, and `k` is in 1/s. Return the $n$ joint
# rates that give the tool exactly the velocity `v` and, of all those, are nearest to the wish.


# %%
def centred_rates(J, v, q, limits, k):
    # BEGIN SOLUTION
    wish = k * (limits.mean(axis=1) - q)
    return wish + np.linalg.pinv(J) @ (v - J @ wish)
    # END SOLUTION


# %%
lab.check("centred_rates", centred_rates)

# %% [markdown] tags=["solution"]
# **Why.** Start from the wish, and add the smallest correction that puts the tool's velocity right.
# Multiply it out, and it is the lecture's $J^+ v + (I - J^+J)\,\dot q_\text{wish}$. With no joint to spare,
# $J^+J = I$ and the wish counts for nothing.

# %% [markdown]
# ## 5. A cubic that ends in a cruise (2 points, one a coefficient)
#
# *Lecture: [From here to there: cubic trajectories](../lectures/08_resolved_rate.ipynb#From-here-to-there:-cubic-trajectories)*
#
# A joint leaves $q_0$ at the speed $v_0$, and must pass $q_f$ after a time $T$. From there it will
# cruise, so this time its final speed is free, but its final **acceleration** must be zero.
#
# With $q(t) = q_0 + v_0 t + a_2 t^2 + a_3 t^3$, set `a_cruise` to the list $[a_2, a_3]$, as SymPy expressions in
# the symbols below. Work by hand, or let SymPy solve, and take the two values out of its dict.

# %%
q0, qf, v0, T = sp.symbols("q0 qf v0 T")

# BEGIN SOLUTION
shortfall = qf - q0 - v0 * T
a_cruise = [3 * shortfall / (2 * T**2), -shortfall / (2 * T**3)]
# END SOLUTION

# %%
lab.check("a_cruise", a_cruise)

# %% [markdown] tags=["solution"]
# **Why.** $\ddot q(T) = 2a_2 + 6a_3T = 0$ gives $a_2 = -3a_3T$. Then $a_2T^2 + a_3T^3 = -2a_3T^3$ must cover
# the shortfall: the part of the move that coasting at $v_0$ would not make.

# %% [markdown]
# ## 6. Find and mend two slips (2 points: position and speed)
#
# *Lecture: [From here to there: cubic trajectories](../lectures/08_resolved_rate.ipynb#From-here-to-there:-cubic-trajectories)*
#
# `joint_state` should give the position and the speed, at the time `t`, of the cubic that goes from `q0` at the
# speed `v0` to `qf` at the speed `vf` in `T` seconds. The four end values are arrays, with an entry for each
# joint, and so are the two results. There are two slips. Find them by testing what a cubic
# promises, and mend them where they stand.


# %%
def joint_state(q0, qf, v0, vf, T, t):
    # BEGIN SOLUTION
    a2 = 3 * (qf - q0) / T**2 - (2 * v0 + vf) / T
    a3 = (v0 + vf) / T**2 - 2 * (qf - q0) / T**3
    position = q0 + v0 * t + a2 * t**2 + a3 * t**3
    speed = v0 + 2 * a2 * t + 3 * a3 * t**2
    # STARTER
    # a2 = 3 * (qf - q0) / T**2 - (2 * v0 + vf) / T
    # a3 = (v0 + vf) / T**2 - 2 * (qf - q0) / T**2
    # position = q0 + v0 * t + a2 * t**2
    # speed = v0 + 2 * a2 * t + 3 * a3 * t**2
    # END SOLUTION
    return position, speed


# %%
lab.check("joint_state", joint_state)

# %% [markdown] tags=["solution"]
# **Why.** At $t = T$ the results must be `qf` and `vf`. The position had lost $a_3t^3$, so a rest-to-rest
# move went three times too far. And $a_3$ divided a distance by $T^2$, which has the wrong units. A
# test with $T = 1$ would have hidden that one.

# %% [markdown]
# ## 7. Through a via point (3 points)
#
# *Lecture: [From here to there: cubic trajectories](../lectures/08_resolved_rate.ipynb#From-here-to-there:-cubic-trajectories)*
#
# To clear an obstacle, an arm starts from rest at `q0`, passes `q_via` after `T1` seconds, and comes to
# rest at `qf` after another `T2` seconds. Each leg is one cubic. So as not to stop on the way, it passes
# `q_via` at the whole trip's mean velocity, $(q_f - q_0)/(T_1 + T_2)$.
#
# Write `via_position(q0, q_via, qf, T1, T2, t)`. The three poses are arrays of $n$ joint values, and `t` is
# one time from 0 to `T1 + T2`. Return the $n$ joint values at that time. Your mended `joint_state` may help.


# %%
def via_position(q0, q_via, qf, T1, T2, t):
    # BEGIN SOLUTION
    v_via = (qf - q0) / (T1 + T2)
    if t <= T1:
        return joint_state(q0, q_via, 0, v_via, T1, t)[0]
    return joint_state(q_via, qf, v_via, 0, T2, t - T1)[0]
    # END SOLUTION


# %%
lab.check("via_position", via_position)

# %% [markdown] tags=["solution"]
# **Why.** The first cubic ends with the position and the speed that the second starts with, so there is
# no jolt in speed. Each cubic's formula counts time from its own start, hence `t - T1`.

# %% [markdown]
# ## 8. How wide does the tool swing? (2 points)
#
# *Lecture: [From here to there: cubic trajectories](../lectures/08_resolved_rate.ipynb#From-here-to-there:-cubic-trajectories)*
#
# All the joints of an arm go from `q0` to `qf` on rest-to-rest cubics, starting and stopping together. Write
# `widest_swing(arm, q0, qf)`. It returns the tool's greatest distance from the straight line through its
# first and last positions: one number in **millimetres**, good to 1%. A hundred samples are enough.
#
# You are not told the duration. Why do you not need it?


# %%
def widest_swing(arm, q0, qf):
    # BEGIN SOLUTION
    tips = arm.pose(np.linspace(q0, qf, 101))[:, :3, 3]
    along = (tips[-1] - tips[0]) / np.linalg.norm(tips[-1] - tips[0])
    return 1000 * np.linalg.norm(np.cross(tips - tips[0], along), axis=1).max()
    # END SOLUTION


# %%
lab.check("widest_swing", widest_swing)

# %% [markdown] tags=["solution"]
# **Why.** Every joint has made the same share of its move at any moment, so $q$ runs along a straight line
# in joint space. The cubic says only *when* it is where. Going slowly will not save a tool from
# an obstacle that its path runs through.

# %% [markdown]
# ## 9. Drive the Stanford arm (4 points)
#
# *Lecture: [The control loop](../lectures/08_resolved_rate.ipynb#The-control-loop)*
#
# Now steer the orientation too. The difference of two 4×4 poses is six numbers, the move and the turn
# that take $B$ to $A$:
#
# $$e(A, B) = \begin{bmatrix} p_A - p_B \\ \operatorname{rotvec}(R_A R_B^T) \end{bmatrix},$$
#
# where rotvec is `rk.coordinates("rotation_vector", R)`.
#
# Write `drive(arm, path, q0, gain, damping)`. `path` is an $N$×4×4 array: the pose that the tool should
# have at each tick. Start at `q0`, which may be a little off the path. At tick $k$, ask the tool to move by
#
# - `gain` times its error from `path[k]`, plus
# - the path's own move from `path[k]` to `path[k + 1]`, which is the feed-forward $v_m\Delta t$.
#
# Resolve that with the 6×$n$ Jacobian, by damped least squares with $\lambda$ = `damping` $> 0$. Return the $N$×$n$
# array of the joint values at every tick, with `q0` as its first row. It must work for any arm.


# %%
def drive(arm, path, q0, gain, damping):
    # BEGIN SOLUTION
    def e(A, B):
        turn = rk.coordinates("rotation_vector", A[:3, :3] @ B[:3, :3].T)
        return np.concatenate([A[:3, 3] - B[:3, 3], turn])

    q = [q0]
    for k in range(len(path) - 1):
        move = gain * e(path[k], arm.pose(q[k])) + e(path[k + 1], path[k])
        J = rk.jacobian(arm, q[k])
        q.append(q[k] + J.T @ np.linalg.solve(J @ J.T + damping**2 * np.eye(6), move))
    return np.array(q)
    # END SOLUTION


# %%
lab.check("drive", drive)

# %% [markdown] tags=["solution"]
# **Why.** The feed-forward carries the tool along the path, and the gain removes what is left: the bad start,
# the curvature that $J$ ignores, and what the damping gave up. $R_A R_B^T$ is a turn in *base* axes, as
# the angular rows of $J$ are. $\Delta t$ never appears, since everything is a move per tick.

# %% [markdown]
# ### Watch it draw
#
# The Stanford arm holds a pen, pointing down. Your `joint_state` times one lap of a figure of eight, from
# rest to rest, and your `drive` moves the joints. Press the play button by the time slider. The broad
# grey line is the wanted path, the thin one is what the pen really draws, and the graph shows the gap.
#
# Then run the cell again with a `damping` of 0.3, and with a `gain` of 0 as well. What does each do to the drawing?


# %%
@lab.demo
def draw_an_eight(joint_state, drive):
    gain, damping = 0.5, 0.02
    pen = rk.transform(translation=[0, 0, 0.15])
    rows = rk.stanford(convention=lab.convention).dh
    arm = rk.Arm.from_dh(rows, convention=lab.convention, tool=pen, name="Stanford arm")
    start, end, rest = np.zeros(1), np.array([2 * np.pi]), np.zeros(1)
    angle = np.array(
        [joint_state(start, end, rest, rest, 4.0, t)[0] for t in np.linspace(0, 4, 81)]
    )
    eight = np.column_stack([0.55 + 0.15 * np.sin(2 * angle), 0.3 * np.sin(angle), [0.1] * 81])
    path = rk.transform(rotation=rk.rot_y(np.pi), translation=eight)
    drawing = drive(arm, path, rk.ik_closed_form(arm, path[0])[0], gain, damping)
    miss = np.linalg.norm(arm.pose(drawing)[:, :3, 3] - eight, axis=1).max()
    print(f"The pen is never more than {1000 * miss:.1f} mm from where it should be.")
    return rk.explore(arm, layers="motion", motion=drawing, path=eight, view=(35, 45))


# %% [markdown] tags=["solution"]
# **Why.** Heavy damping makes every move fall short, so the pen lags by centimetres, but the gain
# keeps pulling it back. With no gain the shortfalls are never made good, and the figure shrinks.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
