"""What several subcommands share."""

import argparse
from pathlib import Path
from typing import TypeAlias

from robokit.arms.dh import CONVENTIONS
from robokit.files.course_folders import checked_course

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_course_option(
    parser: argparse.ArgumentParser, meaning: str = "a lecturer's own course folder"
) -> None:
    """Add --course, which names a lecturer's own course folder."""
    parser.add_argument("--course", type=_course, metavar="FOLDER", help=meaning)


def _course(text: str) -> Path:
    try:
        return checked_course(Path(text).expanduser())
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_convention_option(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add --convention, which chooses modified or standard DH."""
    parser.add_argument("--convention", choices=CONVENTIONS, help=meaning)


def add_encoding_option(parser: argparse.ArgumentParser) -> None:
    """Add --encoding, for a list of the class that is not saved as Unicode."""
    parser.add_argument(
        "--encoding", metavar="NAME", help="of a CSV list that is not UTF-8, such as cp1252 or gbk"
    )
