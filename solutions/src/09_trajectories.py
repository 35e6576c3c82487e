# %% [markdown]
# # Lab 09: Trajectories
#
# You will write a quintic, a trapezoid and a spline, fit motions to what the motors allow, and find how
# quickly an arm can draw a straight line.
# It takes about three hours and needs [lecture 09](../lectures/09_trajectories.ipynb): exercises 1 to 6
# go with its first sitting, and the rest with its second.
#
# **How it works.** Put your student id in the next cell and run it. Replace each `...` with your
# answer, run that cell, then run the check below it. Stuck? Run `lab.hint("too_hasty")`, with
# the exercise's name, in a new cell. Checks and hints cost nothing. Where you work by hand, round only
# at the end.
#
# Units are metres, radians and seconds. A limit holds in both directions: $|\dot q| \le v_{max}$.
# Unless an exercise allows it, do not call `rk.cubic`, `rk.quintic`, `rk.trapezoid`, `rk.spline` or
# `rk.jacobian_rate` inside your functions, but do test yourself against them.

# %%
import numpy as np
import sympy as sp

import robokit as rk

lab = rk.Lab("09_trajectories", student="")
lab

# %% [markdown]
# ## 1. Predict: too hasty (1 point)
#
# *Lecture: [Time scaling](../lectures/09_trajectories.ipynb#Time-scaling)*
#
# A move lasts 2 s. At its worst it needs 1.5 times the speed that the motor has, and at another moment
# 4 times the acceleration. You slow it down evenly. What is the least time in which it can be done?
# Give the letter in quotes, like `"a"`.
#
# - **(a)** 3 s
# - **(b)** 4 s
# - **(c)** 6 s
# - **(d)** 8 s

# %%
too_hasty = "b"  # SOLUTION

# %%
lab.check("too_hasty", too_hasty)

# %% [markdown] tags=["solution"]
# **Why.** The speed needs $k = 1.5$, and the acceleration $k = \sqrt 4 = 2$. The larger serves both, and
# leaves the speed at three quarters of its limit.

# %% [markdown]
# ## 2. A quintic between any two states (3 points)
#
# *Lecture: [Cubic and quintic](../lectures/09_trajectories.ipynb#Cubic-and-quintic)*
#
# A joint that is given a new goal in mid-move does not start from rest. Write
# `quintic_coefficients(start, end, T)`. `start` and `end` are arrays of three numbers, the position,
# speed and acceleration at $t = 0$ and at $t = T$. Return the six coefficients of
# $q(t) = a_0 + a_1 t + \dots + a_5 t^5$, with $a_0$ first.


# %%
def quintic_coefficients(start, end, T):
    # BEGIN SOLUTION
    def rows(t):
        return [
            [1, t, t**2, t**3, t**4, t**5],
            [0, 1, 2 * t, 3 * t**2, 4 * t**3, 5 * t**4],
            [0, 0, 2, 6 * t, 12 * t**2, 20 * t**3],
        ]

    return np.linalg.solve([*rows(0), *rows(T)], [*start, *end])
    # END SOLUTION


# %%
lab.check("quintic_coefficients", quintic_coefficients)

# %% [markdown] tags=["solution"]
# **Why.** $q$ is not linear in $t$, but it is linear in its coefficients, so each condition is one row of
# a matrix. The same method serves any degree, and conditions at any times.

# %% [markdown]
# ## 3. Find and mend two slips (2 points)
#
# *Lecture: [Time scaling](../lectures/09_trajectories.ipynb#Time-scaling)*
#
# A motion has been sampled. `q_dot` and `q_ddot` are $N$×$n$ arrays, with a row for each instant, and
# `v_max` and `a_max` hold a limit for each joint. This function should return the least factor $k$ by which
# the duration can be multiplied, with every limit kept. If there is room to go faster, $k$ is below 1.
#
# It has two slips, and one of them is made twice. Mend them.


# %%
def time_factor(q_dot, q_ddot, v_max, a_max):
    # BEGIN SOLUTION
    for_speed = np.max(np.abs(q_dot) / v_max)
    for_acceleration = np.sqrt(np.max(np.abs(q_ddot) / a_max))
    # STARTER
    # for_speed = np.max(q_dot / v_max)
    # for_acceleration = np.max(q_ddot / a_max)
    # END SOLUTION
    return max(for_speed, for_acceleration)


# %%
lab.check("time_factor", time_factor)

# %% [markdown] tags=["solution"]
# **Why.** A limit is on the size, whichever way the joint goes. And accelerations fall as $1/k^2$, so they
# ask only for the square root. One $k$ serves all the joints: slow them differently, and the path changes.

# %% [markdown]
# ## 4. Your own hoist (2 points)
#
# *Lecture: [The trapezoid](../lectures/09_trajectories.ipynb#The-trapezoid)*
#
# A sliding joint lifts a load, from rest to rest, no faster than `v_max`. Gravity hinders the start and
# helps the stop, so it can speed up at no more than `up`, but brake at `down`.
#
# Set `my_hoist` to two numbers: the least times for a lift of `far` metres and for one of `near` metres, in
# seconds, to 3 decimals. Use a calculator or code: the numbers are `given.v_max`, `given.up` and so on.

# %%
given = lab.numbers("my_hoist")
given

# %%
# BEGIN SOLUTION
both_ramps = 1 / given.up + 1 / given.down  # Ramps to and from V last V times this.
V_near = np.sqrt(2 * given.near / both_ramps)
my_hoist = [given.far / given.v_max + given.v_max * both_ramps / 2, V_near * both_ramps]
# END SOLUTION

# %%
lab.check("my_hoist", my_hoist)

# %% [markdown] tags=["solution"]
# **Why.** On a ramp the mean speed is $V/2$, however steep it is, so half of each ramp's time is lost. The
# short lift never reaches `v_max`. Its graph is a lopsided triangle, whose area fixes its height.

# %% [markdown]
# ## 5. Anywhere on a trapezoid (3 points)
#
# *Lecture: [The trapezoid](../lectures/09_trajectories.ipynb#The-trapezoid)*
#
# A controller asks, at every tick, where a joint should be. Write `trapezoid_state(q0, qf, v_max, a_max, t)`
# for the quickest move of one joint from rest at `q0` to rest at a different `qf`. All five are plain
# numbers, and $t \ge 0$. Return the position and the speed $\dot q$, with its sign, at the time `t`.
#
# The move may be long or short, and in either direction. Once it is over, the joint stays at `qf`.


# %%
def trapezoid_state(q0, qf, v_max, a_max, t):
    # BEGIN SOLUTION
    D, sign = abs(qf - q0), np.sign(qf - q0)
    V = min(v_max, np.sqrt(D * a_max))
    ramp = V / a_max
    left = max(D / V + ramp - t, 0)
    if t < ramp:
        gone, speed = a_max * t**2 / 2, a_max * t
    elif left > ramp:
        gone, speed = V * (t - ramp / 2), V
    else:
        gone, speed = D - a_max * left**2 / 2, a_max * left
    return q0 + sign * gone, sign * speed
    # END SOLUTION


# %%
lab.check("trapezoid_state", trapezoid_state)

# %% [markdown] tags=["solution"]
# **Why.** With $V$ capped at $\sqrt{D\,a_{max}}$, a triangle is a trapezoid whose cruise takes no time, and needs
# no code of its own. Braking is the first ramp played backwards from the goal.

# %% [markdown]
# ## 6. The speeds at a spline's knots (3 points)
#
# *Lecture: [Through knots: the spline](../lectures/09_trajectories.ipynb#Through-knots:-the-spline)*
#
# One joint is to pass through `knots` at `times`, on a cubic spline from rest to rest. Both are arrays of
# $N \ge 3$ numbers, and the times rise, but not evenly. Write `knot_speeds(times, knots)`. Return the
# joint's $N$ speeds at the knots, the two zeros at the ends included.


# %%
def knot_speeds(times, knots):
    # BEGIN SOLUTION
    N, h = len(times), np.diff(times)
    m = np.diff(knots) / h
    A, b = np.eye(N), np.zeros(N)
    for i in range(1, N - 1):
        A[i, i - 1 : i + 2] = h[i], 2 * (h[i - 1] + h[i]), h[i - 1]
        b[i] = 3 * (h[i] * m[i - 1] + h[i - 1] * m[i])
    return np.linalg.solve(A, b)
    # END SOLUTION


# %%
lab.check("knot_speeds", knot_speeds)

# %% [markdown]
# Each leg is now a cubic with known ends. If your speeds are right, the acceleration with which one leg
# arrives is that with which the next leaves.


# %%
@lab.demo
def at_the_joins(knot_speeds):
    times, knots = np.array([0, 1, 1.5, 3.5, 4.5]), np.array([0, 1, 0.8, 2, 1])
    v, h = knot_speeds(times, knots), np.diff(times)
    legs = [rk.cubic(knots[i], knots[i + 1], h[i], v0=v[i], vf=v[i + 1]) for i in range(4)]
    for i in range(1, 4):
        arrives, leaves = legs[i - 1].acceleration(h[i - 1]), legs[i].acceleration(0)
        print(f"knot {i}: arrives with {arrives:+.2f} rad/s², leaves with {leaves:+.2f}")


# %% [markdown] tags=["solution"]
# **Why.** Each equation ties a knot to its two neighbours, so none can be solved alone. The weights cross
# over: the slope *before* a knot is multiplied by the interval *after* it, so the shorter leg has more say.

# %% [markdown]
# ## 7. Your own bead of glue (2 points)
#
# *Lecture: [Timing a Cartesian path](../lectures/09_trajectories.ipynb#Timing-a-Cartesian-path)*
#
# A nozzle runs round a circle of radius `r`. Just now it has the speed $\dot s$ = `speed`, and is speeding
# up at $\ddot s$ = `gaining`. Set `my_bead` to two numbers, to 3 decimals:
#
# 1. the size of its acceleration, $|\ddot p|$, in m/s²;
# 2. the speed, in m/s, at which $|\ddot p|$ will reach `a_max` if it keeps the same $\ddot s$.

# %%
given = lab.numbers("my_bead")
given

# %%
# BEGIN SOLUTION
spare = np.sqrt(given.a_max**2 - given.gaining**2)  # What is left for the bend.
my_bead = [np.hypot(given.gaining, given.speed**2 / given.r), np.sqrt(spare * given.r)]
# END SOLUTION

# %%
lab.check("my_bead", my_bead)

# %% [markdown] tags=["solution"]
# **Why.** The two parts are at right angles, so their squares add. A trapezoid on a circle is worst off at
# the top of its ramp, where it has both in full.

# %% [markdown]
# ## 8. How quickly can it draw a line? (4 points)
#
# *Lecture: [Timing a Cartesian path](../lectures/09_trajectories.ipynb#Timing-a-Cartesian-path)*
#
# An arm with three joints stands at `q0`. Its tool is to go in a straight line to the point `goal`, timed
# by the rest-to-rest **quintic**. The line passes no singularity. Write `line_duration(arm, q0, goal, v_max)`,
# which returns the least duration for which no joint exceeds its entry of `v_max`, good to 1%. There is no
# limit on acceleration, and a hundred samples are enough.
#
# Here you may use anything in `rk`. `rk.ik(arm, point, q0=q).q` gives the joint values that put the tool at
# a point, searching from `q`. Search from the sample before, so that the arm keeps to its branch.


# %%
def line_duration(arm, q0, goal, v_max):
    # BEGIN SOLUTION
    start, law, q, k = arm.pose(q0)[:3, 3], rk.quintic(0, 1, 1), q0, 0
    t = np.linspace(0, 1, 101)
    for s, s_dot in zip(law.position(t), law.velocity(t), strict=True):
        q = rk.ik(arm, start + s * (goal - start), q0=q).q
        q_dot = np.linalg.solve(rk.jacobian(arm, q)[:3], s_dot * (goal - start))
        k = max(k, np.max(np.abs(q_dot) / v_max))
    return k
    # END SOLUTION


# %%
lab.check("line_duration", line_duration)

# %% [markdown]
# Here every joint is limited to 1 rad/s, and the move takes as long as your function says. Does the
# Cartesian graph just reach that limit?


# %% tags=["modified"]
@lab.demo
def just_in_time(line_duration):
    rows = [rk.Revolute(d=0.4), rk.Revolute(alpha=np.pi / 2), rk.Revolute(a=0.5)]
    arm = rk.Arm.from_dh(rows, tool=rk.transform(translation=[0.5, 0, 0]), name="elbow arm")
    q0, qf = np.radians([[-60, 60, -110], [60, 40, -50]])
    T = float(line_duration(arm, q0, arm.pose(qf)[:3, 3], np.ones(3)))
    print(f"The line takes {T:.1f} s.")
    return rk.explore(arm, q=q0, layers="routes", goal=qf, duration=T, progress=0.4, view=(20, 35))


# %% tags=["standard"]
@lab.demo
def just_in_time(line_duration):
    rows = [rk.Revolute(alpha=np.pi / 2, d=0.4), rk.Revolute(a=0.5), rk.Revolute(a=0.5)]
    arm = rk.Arm.from_dh(rows, convention="standard", name="elbow arm")
    q0, qf = np.radians([[-60, 60, -110], [60, 40, -50]])
    T = float(line_duration(arm, q0, arm.pose(qf)[:3, 3], np.ones(3)))
    print(f"The line takes {T:.1f} s.")
    return rk.explore(arm, q=q0, layers="routes", goal=qf, duration=T, progress=0.4, view=(20, 35))


# %% [markdown] tags=["solution"]
# **Why.** Slowing down changes no pose on the way, only how fast it is passed. So one trial of 1 s shows
# the worst ratio, and that ratio is the duration. The worst moment is seldom halfway: it depends on
# $J^{-1}$ as much as on $\dot s$.

# %% [markdown]
# ## 9. Turning while sliding, in symbols (2 points)
#
# *Lecture: [Accelerations](../lectures/09_trajectories.ipynb#Accelerations)*
#
# A planar turret turns by $q_1$, and carries a ram that slides out by $d_2$. The ram is mounted a fixed
# distance $b$ to one side of the axis, so its tip is at
#
# $$p = (d_2\,c_1 - b\,s_1,\ \ d_2\,s_1 + b\,c_1).$$
#
# The joint rates are $\dot q_1 = w$ and $\dot d_2 = u$. Set `bias_polar` to the two entries of $\dot J\,\dot q$,
# as a SymPy matrix in the symbols below. It need not be simplified.

# %%
b, q1, d2, w, u = sp.symbols("b q1 d2 w u")

# BEGIN SOLUTION
along, across = sp.Matrix([sp.cos(q1), sp.sin(q1)]), sp.Matrix([-sp.sin(q1), sp.cos(q1)])
bias_polar = -(w**2) * (d2 * along + b * across) + 2 * w * u * across
# END SOLUTION

# %%
lab.check("bias_polar", bias_polar)

# %% [markdown] tags=["solution"]
# **Why.** $-w^2 p$ is the centripetal term. The Coriolis term $2wu$, across the ram, has two equal halves:
# sliding lengthens the turret's lever arm, and turning swings the ram's direction.

# %% [markdown]
# ## 10. What must the joints do? (3 points)
#
# *Lecture: [Accelerations](../lectures/09_trajectories.ipynb#Accelerations)*

# %% [markdown] tags=["modified"]
# An arm with three joints, in either DH convention, is at `q` with the rates `q_dot`, and is not singular.
# Write `joint_accelerations(arm, q, q_dot, p_ddot)`. Return the three joint accelerations that give the
# tool's origin the acceleration `p_ddot`, in base axes, good to 0.1%.

# %% [markdown] tags=["standard"]
# An arm with three joints is at `q` with the rates `q_dot`, and is not singular.
# Write `joint_accelerations(arm, q, q_dot, p_ddot)`. Return the three joint accelerations that give the
# tool's origin the acceleration `p_ddot`, in base axes, good to 0.1%.

# %% [markdown]
# You may call `rk.jacobian` and `arm.axes`. Find $\dot J$ yourself, by a formula or by a finite difference.


# %%
def joint_accelerations(arm, q, q_dot, p_ddot):
    # BEGIN SOLUTION
    def J(q):
        return rk.jacobian(arm, q)[:3]

    h = 1e-5
    J_dot = (J(q + h * q_dot) - J(q - h * q_dot)) / (2 * h)
    return np.linalg.solve(J(q), p_ddot - J_dot @ q_dot)
    # END SOLUTION


# %%
lab.check("joint_accelerations", joint_accelerations)

# %% [markdown] tags=["solution"]
# **Why.** $\dot J$ is the rate of change of $J$ *along the motion*, so one difference in the direction
# $\dot q$ is enough, however many joints there are. The tool gets $\dot J\dot q$ unasked, and $J\ddot q$ must
# supply the rest.

# %% [markdown]
# ## Your score
#
# Before you hand in, choose **Kernel ▸ Restart Kernel and Run All Cells**, read this table, and save.

# %%
lab.summary()
