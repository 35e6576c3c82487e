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
# - **The same one again:** add the `seed` that stands under its title. Running a cell again gives a new problem, and empties its boxes.

# %% tags=["modified"]
import robokit as rk

rk.practice()

# %% tags=["standard"]
import robokit as rk

rk.practice(convention="standard")

# %% [markdown]
# Your first try at each part is noted in `practice-record.jsonl`, in your own folder, and goes nowhere else. This shows how you stand:

# %%
import robokit as rk

rk.progress()

# %% [markdown]
# ## dh
#
# From a drawing to a DH table, the tool's position, and its pose in the world.

# %% tags=["modified"]
import robokit as rk

rk.practice("dh")

# %% tags=["standard"]
import robokit as rk

rk.practice("dh", convention="standard")

# %% [markdown]
# ## frames
#
# Chains of transforms: one frame as seen from another.

# %% tags=["modified"]
import robokit as rk

rk.practice("frames")

# %% tags=["standard"]
import robokit as rk

rk.practice("frames", convention="standard")

# %% [markdown]
# ## axis_angle
#
# The turn between two orientations, as an axis and an angle.

# %% tags=["modified"]
import robokit as rk

rk.practice("axis_angle")

# %% tags=["standard"]
import robokit as rk

rk.practice("axis_angle", convention="standard")

# %% [markdown]
# ## euler
#
# Three angles to a rotation and back, and their rates to $\omega$.

# %% tags=["modified"]
import robokit as rk

rk.practice("euler")

# %% tags=["standard"]
import robokit as rk

rk.practice("euler", convention="standard")

# %% [markdown]
# ## position_ik
#
# Every way for an arm to reach a point.

# %% tags=["modified"]
import robokit as rk

rk.practice("position_ik")

# %% tags=["standard"]
import robokit as rk

rk.practice("position_ik", convention="standard")

# %% [markdown]
# ## pose_ik
#
# Every way for a planar arm to reach a position and a heading.

# %% tags=["modified"]
import robokit as rk

rk.practice("pose_ik")

# %% tags=["standard"]
import robokit as rk

rk.practice("pose_ik", convention="standard")

# %% [markdown]
# ## workspace
#
# Which points an arm can reach, and in how many ways.

# %% tags=["modified"]
import robokit as rk

rk.practice("workspace")

# %% tags=["standard"]
import robokit as rk

rk.practice("workspace", convention="standard")

# %% [markdown]
# ## square_jacobian
#
# A Jacobian, its determinant, and what is lost where that is zero.

# %% tags=["modified"]
import robokit as rk

rk.practice("square_jacobian")

# %% tags=["standard"]
import robokit as rk

rk.practice("square_jacobian", convention="standard")

# %% [markdown]
# ## wide_jacobian
#
# More joints than the task needs: self-motions and least-norm rates.

# %% tags=["modified"]
import robokit as rk

rk.practice("wide_jacobian")

# %% tags=["standard"]
import robokit as rk

rk.practice("wide_jacobian", convention="standard")

# %% [markdown]
# ## tall_jacobian
#
# Fewer joints than six: which twists an arm can make.

# %% tags=["modified"]
import robokit as rk

rk.practice("tall_jacobian")

# %% tags=["standard"]
import robokit as rk

rk.practice("tall_jacobian", convention="standard")

# %% [markdown]
# ## statics
#
# The joint torques that balance a load.

# %% tags=["modified"]
import robokit as rk

rk.practice("statics")

# %% tags=["standard"]
import robokit as rk

rk.practice("statics", convention="standard")

# %% [markdown]
# ## acceleration
#
# From the tool's acceleration to the joints'.

# %% tags=["modified"]
import robokit as rk

rk.practice("acceleration")

# %% tags=["standard"]
import robokit as rk

rk.practice("acceleration", convention="standard")

# %% [markdown]
# ## numerical_ik
#
# A Newton step and a gradient step, by hand.

# %% tags=["modified"]
import robokit as rk

rk.practice("numerical_ik")

# %% tags=["standard"]
import robokit as rk

rk.practice("numerical_ik", convention="standard")

# %% [markdown]
# ## trapezoid
#
# The quickest move within limits on speed and acceleration.

# %% tags=["modified"]
import robokit as rk

rk.practice("trapezoid")

# %% tags=["standard"]
import robokit as rk

rk.practice("trapezoid", convention="standard")

# %% [markdown]
# ## polynomial
#
# A smooth move, slowed until it keeps to its limits.

# %% tags=["modified"]
import robokit as rk

rk.practice("polynomial")

# %% tags=["standard"]
import robokit as rk

rk.practice("polynomial", convention="standard")

# %% [markdown]
# ## path
#
# A path for the tool, and its timing.

# %% tags=["modified"]
import robokit as rk

rk.practice("path")

# %% tags=["standard"]
import robokit as rk

rk.practice("path", convention="standard")

# %% [markdown]
# ## control
#
# Feedback that brings the tool onto a path.

# %% tags=["modified"]
import robokit as rk

rk.practice("control")

# %% tags=["standard"]
import robokit as rk

rk.practice("control", convention="standard")

# %% [markdown]
# ## propagation
#
# Velocities outwards and forces inwards, link by link.

# %% tags=["modified"]
import robokit as rk

rk.practice("propagation")

# %% tags=["standard"]
import robokit as rk

rk.practice("propagation", convention="standard")

# %% [markdown]
# ## representations
#
# Other coordinates for a pose, and their rates.

# %% tags=["modified"]
import robokit as rk

rk.practice("representations")

# %% tags=["standard"]
import robokit as rk

rk.practice("representations", convention="standard")

# %% [markdown]
# ## screws
#
# An arm's screws, and the product of exponentials.

# %% tags=["modified"]
import robokit as rk

rk.practice("screws")

# %% tags=["standard"]
import robokit as rk

rk.practice("screws", convention="standard")
