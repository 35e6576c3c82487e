"""The `robokit` command. Each subcommand loads what it needs only when it runs."""

import argparse
import io
import sys

import robokit
from robokit.cli import course, grading, papers
from robokit.cli.failures import describe_error


def main(argv: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Not every terminal can show θ or ✓.
            stream.reconfigure(errors="backslashreplace")

    arguments = parse(sys.argv[1:] if argv is None else argv)
    try:
        return int(arguments.run(arguments))
    except (ValueError, OSError) as error:
        message = describe_error(error) if isinstance(error, OSError) else error
        print(f"robokit: {message}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def make_parser() -> argparse.ArgumentParser:
    """Build the parser of every subcommand."""
    parser = argparse.ArgumentParser(
        prog="robokit", description="A Jupyter course on how robot arms move and push."
    )
    parser.add_argument("--version", action="version", version=f"robokit {robokit.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    course.add_commands(commands)
    grading.add_commands(commands)
    papers.add_commands(commands)
    return parser


def parse(argv: list[str]) -> argparse.Namespace:
    """Parse the arguments, setting aside those that are for JupyterLab."""
    opens_jupyterlab = argv[:1] in (["lab"], ["review"])
    ours, for_jupyter = course.split_lab_arguments(argv) if opens_jupyterlab else (argv, [])
    return make_parser().parse_args(ours or ["--help"], argparse.Namespace(for_jupyter=for_jupyter))
