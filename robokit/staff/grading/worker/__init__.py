"""The side of the grader that runs students' code. It holds no expected value."""


def main() -> None:
    """Do nothing. Reaching this shows that Python and robokit can start here."""
