# %% [markdown]
# # Practice
#
# Exam questions without end, each on a new arm. One takes 10 to 25 minutes with pen and paper.
#
# Run the cell below for the topic that you have practised least, or got wrong most. Or go down to a topic, and run its cell.
#
# - **Type as on paper:** `2 c1 + c12`, `pi/2`, `30°`, `sqrt(2)/2`. Put commas between entries, and each row of a matrix on a line of its own. Under the box you see how it was read.
# - **One slip costs once.** Later parts are judged on your own earlier answers.
# - **Harder ones:** add `level=2` or `level=3`. For the other DH convention, set `convention` to `"standard"` or `"modified"`.
# - **Nothing is lost.** What you type is kept in `practice-work.jsonl`. Run a cell again, and an unfinished problem comes back. For a new one, press **Another one**.

# %%
import robokit as rk

rk.practice()

# %% [markdown]
# Your first try at each part is noted in `practice-record.jsonl`, in your own folder, and goes nowhere else. This shows how you stand:

# %%
import robokit as rk

rk.progress()

# %% [markdown]
# ## Your own question
#
# `rk.explain` works a question from your own exam paper, step by step. Type the arm as a walk from its base to its tool.
# Then name a topic, such as `"dh"`, `"jacobian"`, `"singularities"` or `"ik"`. `rk.explain?` lists them all.

# %%
import robokit as rk

arm = rk.Arm.from_text("Rz(q1) Tx(l1) Rz(q2) Tx(l2)")
work = rk.explain(arm, "jacobian", rows="vx vy")
work.check("[-l1 s1 - l2 s12, -l2 s12; l1 c1 + l2 c12, l2 c12]")  # Put `work` here for the working.

# %% [markdown]
# ## dh
#
# From a drawing to a DH table, the tool's position, and its pose in the world.

# %%
import robokit as rk

rk.practice("dh")

# %% [markdown]
# ## frames
#
# Chains of transforms: one frame as seen from another.

# %%
import robokit as rk

rk.practice("frames")

# %% [markdown]
# ## axis_angle
#
# The turn between two orientations, as an axis and an angle.

# %%
import robokit as rk

rk.practice("axis_angle")

# %% [markdown]
# ## euler
#
# Three angles to a rotation and back, and their rates to $\omega$.

# %%
import robokit as rk

rk.practice("euler")

# %% [markdown]
# ## position_ik
#
# Every way for an arm to reach a point.

# %%
import robokit as rk

rk.practice("position_ik")

# %% [markdown]
# ## pose_ik
#
# Every way for a planar arm to reach a position and a heading.

# %%
import robokit as rk

rk.practice("pose_ik")

# %% [markdown]
# ## workspace
#
# Which points an arm can reach, and in how many ways.

# %%
import robokit as rk

rk.practice("workspace")

# %% [markdown]
# ## square_jacobian
#
# A Jacobian, its determinant, and what is lost where that is zero.

# %%
import robokit as rk

rk.practice("square_jacobian")

# %% [markdown]
# ## wide_jacobian
#
# More joints than the task needs: self-motions and least-norm rates.

# %%
import robokit as rk

rk.practice("wide_jacobian")

# %% [markdown]
# ## tall_jacobian
#
# Fewer joints than six: which twists an arm can make.

# %%
import robokit as rk

rk.practice("tall_jacobian")

# %% [markdown]
# ## statics
#
# The joint torques that balance a load.

# %%
import robokit as rk

rk.practice("statics")

# %% [markdown]
# ## acceleration
#
# From the tool's acceleration to the joints'.

# %%
import robokit as rk

rk.practice("acceleration")

# %% [markdown]
# ## numerical_ik
#
# A Newton step and a gradient step, by hand.

# %%
import robokit as rk

rk.practice("numerical_ik")

# %% [markdown]
# ## trapezoid
#
# The quickest move within limits on speed and acceleration.

# %%
import robokit as rk

rk.practice("trapezoid")

# %% [markdown]
# ## polynomial
#
# A smooth move, slowed until it keeps to its limits.

# %%
import robokit as rk

rk.practice("polynomial")

# %% [markdown]
# ## path
#
# A path for the tool, and its timing.

# %%
import robokit as rk

rk.practice("path")

# %% [markdown]
# ## control
#
# Feedback that brings the tool onto a path.

# %%
import robokit as rk

rk.practice("control")

# %% [markdown]
# ## propagation
#
# Velocities outwards and forces inwards, link by link.

# %%
import robokit as rk

rk.practice("propagation")

# %% [markdown]
# ## representations
#
# Other coordinates for a pose, and their rates.

# %%
import robokit as rk

rk.practice("representations")

# %% [markdown]
# ## screws
#
# An arm's screws, and the product of exponentials.

# %%
import robokit as rk

rk.practice("screws")
