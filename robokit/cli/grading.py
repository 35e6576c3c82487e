"""The subcommands that mark notebooks."""

from robokit.cli.options import Commands


def add_commands(commands: Commands) -> None:
    """Add them to the command line."""
