"""What to say about each slip that a topic names. The labs' own are used where they fit."""

ADVICE = {
    "acceleration limit left out": "Both limits must hold.",
    "acceleration not scaled": "The ramps are stretched too.",
    "angle rates taken as ω": "These are the entries of ω. About which axis does each angle turn?",
    "axis reversed": "Your axis is reversed, but your angle is not. Is 2 kx sin θ equal to r32 − "
    "r23?",
    "base left off": "This is in {0}, not in the world.",
    "chain multiplied backwards": "Your factors are in the reverse order. In a product, which "
    "inner indices have to match?",
    "cofactors for minors": "Your signs alternate, as in an expansion. A minor is the plain "
    "determinant.",
    "Coriolis terms lost": "You have only the terms in the square of one rate. Each column of J "
    "may depend on "
    "several joints.",
    "cross product reversed": "In a moment, which comes first: the lever or the force?",
    "cruise taken for granted": "Is there room to reach that speed, and does it meet every limit?",
    "cubic for quintic": "A quintic has other peaks.",
    "drift added": "Which side of the equation is J̇q̇ on?",
    "drift left out": "The tool accelerates even when q̈ = 0.",
    "end speeds left out": "Is the joint at rest at both ends?",
    "ends only": "Can the speed be greater on the way?",
    "feedback reversed": "You steer away from the path.",
    "first speed left out": "It does not start from rest.",
    "first speed reversed": "Is it moving towards its goal, or away?",
    "fixed and moving axes mixed up": "A turn about a moving axis multiplies on the right, and "
    "about a fixed one on the left.",
    "gains not rotated": "These gains act on x and y. Does the path run along x?",
    "halving time for time constant": "What is exp(−kt) when kt = 1?",
    "inner edge pushed out": "Can the last link point inwards too?",
    "inverse left out": "To go from A to B through the base, first go back.",
    "J for Jᵀ": "Does J take errors to joints, or joints to errors?",
    "J or Jᵀ for J⁻¹": "Which way does J map?",
    "joint limits left out": "Can joint 2 fold all the way?",
    "joint offset lost": "Is every θ of your frames 0 when q = 0?",
    "Jᵀ for the pseudoinverse": "Does J times your rates give v?",
    "k not squared": "How many times is q̈ differentiated by time?",
    "left in the world's axes": "Your entries are still in the world's axes, and not the base's.",
    "lever left out": "The weight does not act at the tool's origin.",
    "lost directions for the range": "These are the directions in which the tool cannot move.",
    "mean slopes taken": "With those speeds, does the acceleration jump?",
    "modified DH for standard": "Your α and a are each one row too late.",
    "no room to brake": "You speed up over the whole distance.",
    "point not rotated": "You use the position's entries as they stand. In which axes are they?",
    "R for its transpose": "You rotate the wrong way. From which axes to which are you going?",
    "ramps counted twice": "Ground is covered during the ramps too.",
    "ramps left out": "The speed cannot jump.",
    "reachable for dexterous": "Can the tool point every way at those edges?",
    "rows for columns": "You worked with the transpose. Do your vectors go with its rows, or its "
    "columns?",
    "sensor's place left out": "You measure from the base. Where is the sensor?",
    "share for distance": "Your s runs from 0 to 1. Where should the tool be at s = L?",
    "speed limit left out": "Is the speed that this needs allowed?",
    "standard DH for modified": "Your α and a are each one row too early.",
    "step not added": "This is the step. Where does it start?",
    "step reversed": "You step away from the target.",
    "strongest joint taken": "One motor can do that, but can the others?",
    "time for gain": "Does a greater gain make the error decay sooner, or later?",
    "tools not facing": "B points the same way as A.",
    "velocity taken for rates": "This is ṗ. What turns it into ẋ?",
    "wrench not rotated": "Your entries are still in the tool's axes.",
    "wrong way round": "Which way does the tool set off?",
    "ω in the wrong axes": "Your T gives ω in the tool's axes.",
    "ω not rotated": "This is in the axes of A. What takes it to the base's?",
}


def advice_for(name: str) -> str:
    """Return the advice for a slip, or "" if there is none."""
    if name in ADVICE:
        return ADVICE[name]
    try:
        from robokit.content.mistakes.hidden import all_rules
    except ImportError:  # The grader's sandbox hides them.
        return ""
    slips = (slip for rule in all_rules().values() for slip in rule.slips)
    return next((slip.advice for slip in slips if slip.name == name), "")
