"""The side of the grader that runs students' code. It holds no expected value."""


def main() -> None:
    """Nothing: to get this far shows that Python and robokit can start here."""
