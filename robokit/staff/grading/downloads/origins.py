"""What a file's name says about who sent it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Origin:
    """The sender of a file, as its name shows."""

    sender: str  # Files with the same one came from one student, or one team.
    name: str
    system: str = ""  # "Canvas", "Moodle", "Blackboard" or "Brightspace"; "" for a plain folder.
    ids: tuple[str, ...] = ()  # The system's id for the sender; several if the name is unclear.
    original: str = ""  # The file's path as it was uploaded.
    upload: str = ""  # Canvas's number for the file, or the time of an attempt.
    late: bool = False
