"""The subcommand that sets exam papers."""

from argparse import Namespace
from pathlib import Path

from robokit.arms.dh import CONVENTIONS
from robokit.cli.options import Commands, add_encoding_option
from robokit.engine.checks import check_option


def add_commands(commands: Commands) -> None:
    """Add `papers`."""
    papers = commands.add_parser("papers", help="set an exam paper for each student")
    add = papers.add_argument
    add("--topics", metavar="A,B,C", required=True, help="a question on each, as in dh,statics")
    add("--roster", metavar="CSV", type=Path, required=True, help="the class")
    add("--seed", metavar="N", type=int, required=True, help="a long number, kept secret")
    add("--out", metavar="DIR", type=Path, required=True, help="for the papers and solutions")
    add("--level", type=int, choices=(1, 2, 3), default=1, help="default: 1, the easiest")
    add("--convention", choices=CONVENTIONS, default="modified", help="of DH; default: modified")
    add("--title", metavar="TEXT", default="Robot kinematics", help="the heading of each paper")
    add("--replace", action="store_true", help="replace papers made with other settings or ids")
    add_encoding_option(papers)
    papers.set_defaults(run=_papers)


def _papers(given: Namespace) -> int:
    from robokit.staff.papers.folder import write_papers
    from robokit.staff.papers.questions import Settings
    from robokit.tutor.practice.catalogue import TOPICS

    topics = given.topics.lower().replace(",", " ").split() or [""]
    for topic in topics:
        check_option("A topic", topic, TOPICS)
    settings = Settings(topics, given.seed, given.level, given.convention)
    roster, out = given.roster.expanduser(), given.out.expanduser()
    for line in write_papers(
        settings, roster, out, title=given.title, replace=given.replace, encoding=given.encoding
    ):
        print(line)
    return 0
