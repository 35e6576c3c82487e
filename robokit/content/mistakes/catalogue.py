"""The known mistakes that several labs or topics share, each as a constant.

A mistake that only one file has is written in that file. The advice here is general;
an exercise gives its own through `with_advice`.
"""

from robokit.tutor.common import mistakes
from robokit.tutor.common.mistakes import KnownMistake

# A check can see these in any result, so the tutor defines them.
ATAN_FOR_ATAN2 = mistakes.ATAN_FOR_ATAN2
DEGREES_FOR_RADIANS = mistakes.DEGREES_FOR_RADIANS
ELBOW_FLIPPED_SHOULDER_KEPT = mistakes.ELBOW_FLIPPED_SHOULDER_KEPT
JACOBIAN_TRANSPOSED = mistakes.JACOBIAN_TRANSPOSED
MODIFIED_DH_FOR_STANDARD = mistakes.MODIFIED_DH_FOR_STANDARD
STANDARD_DH_FOR_MODIFIED = mistakes.STANDARD_DH_FOR_MODIFIED
SINGULAR_CASE_MISSED = mistakes.SINGULAR_CASE_MISSED

# Frames and forward kinematics.
RADIANS_FOR_DEGREES = KnownMistake(
    "radians for degrees", "The signs and the ratio look right. Which unit is asked for?"
)
R_FOR_ITS_TRANSPOSE = KnownMistake(
    "R for its transpose", "You rotate the wrong way. From which axes to which are you going?"
)
NAIVE_INVERSE = KnownMistake(
    "naive inverse",
    "You transposed the whole 4×4 matrix. That undoes a rotation, but what does it do to the "
    "translation and the bottom row?",
)
CHAIN_MULTIPLIED_BACKWARDS = KnownMistake(
    "chain multiplied backwards",
    "Your factors are in the reverse order. In a product, which inner indices have to match?",
)
POINT_NOT_ROTATED = KnownMistake(
    "point not rotated", "You use the position's entries as they stand. In which axes are they?"
)
JOINT_OFFSET_LOST = KnownMistake(
    "joint offset lost", "A joint's value is added to its row's θ or d. Must that be 0 when q = 0?"
)
LINK_TWIST_REVERSED = KnownMistake(
    "twist sign",
    "Every twist α turns the wrong way. Where does a positive turn about X take the Y axis?",
)
TOOL_LEFT_OFF = KnownMistake(
    "tool left off",
    "This is the pose of the last link's frame. What lies between that frame and the tool?",
)

# Velocities and Jacobians.
CHAIN_RULE_LOST = KnownMistake(
    "chain rule lost",
    "A joint's column holds only its own link. Which links does that joint carry round?",
)
HOOK_LEFT_OUT = KnownMistake(
    "hook left out", "This is the plain 2R. The hook moves the tip sideways: where does w enter?"
)
CROSS_PRODUCT_REVERSED = KnownMistake(
    "cross product reversed",
    "A cross product changes sign with its order. Which factor comes first?",
)
OMEGA_IN_THE_WRONG_AXES = KnownMistake(
    "ω in the wrong axes", "Your ω is in other axes. In which are its entries asked for?"
)
OMEGA_NOT_ROTATED = KnownMistake(
    "ω not rotated", "Your ω is still in the axes that it came in. What takes it to the new ones?"
)
SLIDER_SPEED_LEFT_OUT = KnownMistake(
    "slider's speed dropped",
    "Your sliding joint never moves anything. What does its rate add, and to which velocity?",
)
SLIDER_TREATED_AS_TURNING = KnownMistake(
    "slider treated as turning",
    "You treat the sliding joint as a turning one. What does a slider do to the hand's "
    "orientation?",
)
LEVER_ARM_FROM_THE_BASE = KnownMistake(
    "lever arm from the base",
    "Your lever arm starts at the base's origin. Does the joint's axis pass through there?",
)
LEFT_IN_TOOL_AXES = KnownMistake(
    "left in tool axes",
    "These are the right vectors, but in the tool's own axes. What takes them to the base's?",
)
TOOL_STEP_LEFT_OUT = KnownMistake(
    "tool step left out",
    "This is the velocity of the last link's origin. Is that where the tool is?",
)
TOOL_SHIFT_REVERSED = KnownMistake(
    "tool shift sign", "Your tool sticks out backwards. Is ω × p equal to S(p) ω, or to minus that?"
)
ONLY_LINEAR_PART_ROTATED = KnownMistake(
    "only v rotated", "Your top three rows are right. Is ω not a vector with components too?"
)
ANGLE_RATES_TAKEN_AS_OMEGA = KnownMistake(
    "angle rates taken as ω", "These are the entries of ω. About which axis does each angle turn?"
)
RATE_MATRIX_INVERTED = KnownMistake(
    "E and its inverse swapped",
    "You have the inverse of the matrix that is needed. One matrix turns the coordinates' rates "
    "into a velocity, and the other goes back. Which way are you going here?",
)

# Statics.
LEVER_LEFT_OUT = KnownMistake(
    "lever left out",
    "A force that acts away from a point has a moment about it. Where does yours act?",
)
TORQUE_SIGN_REVERSED = KnownMistake(
    "torque sign", "Every sign is reversed. In τ = JᵀF, F is what the tool exerts."
)
WRENCH_NOT_ROTATED = KnownMistake(
    "wrench not rotated", "Your entries are still in the tool's axes."
)

# Control and trajectories.
JACOBIAN_NOT_INVERTED = KnownMistake("J or Jᵀ for J⁻¹", "Which way does J map?")
NO_FEEDBACK = KnownMistake(
    "no feedback",
    "You copy the path's moves, but never look at where the tool is. What would put a bad start "
    "right?",
)
NO_FEED_FORWARD = KnownMistake(
    "no feed-forward",
    "Your tool moves only when there is an error, so it trails the path. What should it do at a "
    "tick when it is exactly on the path?",
)
END_SPEEDS_IGNORED = KnownMistake(
    "end speeds ignored",
    "This is right for a start from rest. How far would v₀ alone carry the joint in the time T?",
)
CUBIC_FOR_QUINTIC = KnownMistake("cubic for quintic", "A quintic has other peaks.")
CRUISE_ASSUMED = KnownMistake(
    "cruise taken for granted", "Is there room to reach that speed, and does it meet every limit?"
)
RAMPS_COUNTED_TWICE = KnownMistake("ramps counted twice", "Ground is covered during the ramps too.")
SPEED_LIMIT_LEFT_OUT = KnownMistake("speed limit left out", "Is the speed that this needs allowed?")
TIME_FACTOR_NOT_SQUARED = KnownMistake(
    "k not squared", "How many times is q̈ differentiated by time?"
)
MEASURED_ONLY_HALFWAY = KnownMistake(
    "halfway only", "You measure halfway through the move. Must the tool be farthest out there?"
)

# Screws.
ANGULAR_PART_FIRST = KnownMistake(
    "ω first", "That is Lynch and Park's order. Which half comes first in this course?"
)
AXIS_ON_THE_WRONG_SIDE = KnownMistake(
    "axis on the wrong side",
    "Your point is opposite the right one. Put it into v = o × ω + h ω: do you get v back?",
)
POINT_NOT_MOVED = KnownMistake(
    "point not moved",
    "You change the axes, but v still belongs to the old frame's origin. What does a twist's v "
    "gain at another point?",
)
