"""A known mistake, and the few that a check can see in any result.

The course's own are in content/mistakes/catalogue.py, or beside the one topic that has them.
"""

from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class KnownMistake:
    """A mistake that students make. Code refers to its constant, and never to its words.

    So `name` and `advice` are only for display, and no edit to them can change a mark.
    """

    name: str = field(compare=False)  # A few words, for the reply and the class report.
    advice: str = field(compare=False)  # It leads the student on, without giving the answer.
    id: object = field(default_factory=object, repr=False)

    def with_advice(self, advice: str) -> "KnownMistake":
        """Return the same mistake, with advice that suits one exercise."""
        return replace(self, advice=advice)


DEGREES_FOR_RADIANS = KnownMistake(
    "degrees for radians",
    "Your angles went into sin and cos in the wrong unit. Is q in degrees, or in radians?",
)
ATAN_FOR_ATAN2 = KnownMistake(
    "atan for atan2",
    "For a target with x < 0, your first joint is half a turn out. Can the ratio y/x tell (1, 1) "
    "from (−1, −1)?",
)
ELBOW_FLIPPED_SHOULDER_KEPT = KnownMistake(
    "elbow flipped, shoulder kept",
    "You pair the shoulder angle of one branch with the elbow angle of the other. Sketch both "
    "arms: when the elbow flips, can the link before it stay where it is?",
)
JACOBIAN_TRANSPOSED = KnownMistake(
    "Jacobian transposed",
    "Your rows are where the columns belong. In δx = J δq, which index of J runs over the joints?",
)
MATRIX_TRANSPOSED = KnownMistake("matrix transposed", "Your rows are where the columns belong.")
SIGN_REVERSED = KnownMistake(
    "sign reversed", "Every sign is the wrong way round. Which way is positive here?"
)
MODIFIED_DH_FOR_STANDARD = KnownMistake(
    "modified DH for standard", "You use the modified DH convention. Which one is asked for?"
)
STANDARD_DH_FOR_MODIFIED = KnownMistake(
    "standard DH for modified", "You use the standard DH convention. Which one is asked for?"
)
SINGULAR_CASE_MISSED = KnownMistake(
    "singular case missed",
    "All that you list is singular, but there is more. Can each factor be 0 in another way?",
)
SOLUTION_MISSED = KnownMistake("solution missed", "Did you take both signs of every root?")
SOLUTIONS_MIXED = KnownMistake(
    "solutions mixed",
    "Each of your values belongs to some solution, but they are paired wrongly. For each value of "
    "the first joint that you solve for, work out the others again.",
)
