"""The known mistakes that several labs or topics share, each as a constant.

A mistake that only one file has is written in that file. An exercise may give advice of its own.
"""

from robokit.tutor.common import mistakes
from robokit.tutor.common.mistakes import KnownMistake

# A check can see these in any result, so the tutor defines them.
ATAN_FOR_ATAN2 = mistakes.ATAN_FOR_ATAN2
DEGREES_FOR_RADIANS = mistakes.DEGREES_FOR_RADIANS
ELBOW_FLIPPED_SHOULDER_KEPT = mistakes.ELBOW_FLIPPED_SHOULDER_KEPT
JACOBIAN_TRANSPOSED = mistakes.JACOBIAN_TRANSPOSED
SINGULAR_CASE_MISSED = mistakes.SINGULAR_CASE_MISSED

ANGLE_RATES_TAKEN_AS_OMEGA = KnownMistake(
    "angle rates taken as ω", "These are the entries of ω. About which axis does each angle turn?"
)
AXIS_ON_THE_WRONG_SIDE = KnownMistake(
    "axis on the wrong side",
    "Your point is opposite the right one. Put it into v = o × ω + h ω: do you get v back?",
)
CHAIN_MULTIPLIED_BACKWARDS = KnownMistake(
    "chain multiplied backwards",
    "Your factors are in the reverse order. In a product, which inner indices have to match?",
)
CHAIN_RULE_LOST = KnownMistake(
    "chain rule lost",
    "A joint's column holds only its own link. Which links does that joint carry round?",
)
CROSS_PRODUCT_REVERSED = KnownMistake(
    "cross product reversed", "In a moment, which comes first: the lever or the force?"
)
CRUISE_TAKEN_FOR_GRANTED = KnownMistake(
    "cruise taken for granted", "Is there room to reach that speed, and does it meet every limit?"
)
CUBIC_FOR_QUINTIC = KnownMistake("cubic for quintic", "A quintic has other peaks.")
END_SPEEDS_IGNORED = KnownMistake(
    "end speeds ignored",
    "This is right for a start from rest. How far would v₀ alone carry the joint in the time T?",
)
E_AND_ITS_INVERSE_SWAPPED = KnownMistake(
    "E and its inverse swapped",
    "You have the inverse of the matrix that is needed. One matrix turns the coordinates' rates "
    "into a velocity, and the other goes back. Which way are you going here?",
)
HALFWAY_ONLY = KnownMistake(
    "halfway only", "You measure halfway through the move. Must the tool be farthest out there?"
)
HOOK_LEFT_OUT = KnownMistake(
    "hook left out", "This is the plain 2R. The hook moves the tip sideways: where does w enter?"
)
JOINT_OFFSET_LOST = KnownMistake("joint offset lost", "Is every θ of your frames 0 when q = 0?")
J_OR_J_TRANSPOSE_FOR_J_INVERSE = KnownMistake("J or Jᵀ for J⁻¹", "Which way does J map?")
K_NOT_SQUARED = KnownMistake("k not squared", "How many times is q̈ differentiated by time?")
LEFT_IN_TOOL_AXES = KnownMistake(
    "left in tool axes",
    "These are the right vectors, but in the tool's own axes. What takes them to the base's?",
)
LEVER_ARM_FROM_THE_BASE = KnownMistake(
    "lever arm from the base",
    "Your lever arm starts at the base's origin. Does the joint's axis pass through there?",
)
LEVER_LEFT_OUT = KnownMistake("lever left out", "The weight does not act at the tool's origin.")
MODIFIED_DH_FOR_STANDARD = KnownMistake(
    "modified DH for standard", "Your α and a are each one row too late."
)
NAIVE_INVERSE = KnownMistake(
    "naive inverse",
    "You transposed the whole 4×4 matrix. That undoes a rotation, but what does it do to the "
    "translation and the bottom row?",
)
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
OMEGA_FIRST = KnownMistake(
    "ω first", "That is Lynch and Park's order. Which half comes first in this course?"
)
OMEGA_IN_THE_WRONG_AXES = KnownMistake("ω in the wrong axes", "Your T gives ω in the tool's axes.")
OMEGA_NOT_ROTATED = KnownMistake(
    "ω not rotated", "This is in the axes of A. What takes it to the base's?"
)
ONLY_V_ROTATED = KnownMistake(
    "only v rotated", "Your top three rows are right. Is ω not a vector with components too?"
)
POINT_NOT_MOVED = KnownMistake(
    "point not moved",
    "You change the axes, but v still belongs to the old frame's origin. What does a twist's v "
    "gain at another point?",
)
POINT_NOT_ROTATED = KnownMistake(
    "point not rotated", "You use the position's entries as they stand. In which axes are they?"
)
RADIANS_FOR_DEGREES = KnownMistake(
    "radians for degrees", "The signs and the ratio look right. Which unit is asked for?"
)
RAMPS_COUNTED_TWICE = KnownMistake("ramps counted twice", "Ground is covered during the ramps too.")
R_FOR_ITS_TRANSPOSE = KnownMistake(
    "R for its transpose", "You rotate the wrong way. From which axes to which are you going?"
)
SLIDERS_SPEED_DROPPED = KnownMistake(
    "slider's speed dropped",
    "Your sliding joint never moves anything. What does its rate add, and to which velocity?",
)
SLIDER_TREATED_AS_TURNING = KnownMistake(
    "slider treated as turning",
    "You treat the sliding joint as a turning one. What does a slider do to the hand's "
    "orientation?",
)
SPEED_LIMIT_LEFT_OUT = KnownMistake("speed limit left out", "Is the speed that this needs allowed?")
STANDARD_DH_FOR_MODIFIED = KnownMistake(
    "standard DH for modified", "Your α and a are each one row too early."
)
TOOL_LEFT_OFF = KnownMistake(
    "tool left off",
    "This is the pose of the last link's frame. What lies between that frame and the tool?",
)
TOOL_SHIFT_SIGN = KnownMistake(
    "tool shift sign", "Your tool sticks out backwards. Is ω × p equal to S(p) ω, or to minus that?"
)
TOOL_STEP_LEFT_OUT = KnownMistake(
    "tool step left out",
    "This is the velocity of the last link's origin. Is that where the tool is?",
)
TORQUE_SIGN = KnownMistake(
    "torque sign", "Every sign is reversed. In τ = JᵀF, F is what the tool exerts."
)
TWIST_SIGN = KnownMistake(
    "twist sign",
    "Every twist α turns the wrong way. Where does a positive turn about X take the Y axis?",
)
WRENCH_NOT_ROTATED = KnownMistake(
    "wrench not rotated", "Your entries are still in the tool's axes."
)
