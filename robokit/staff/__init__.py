"""Tools for lecturers and teaching assistants."""
