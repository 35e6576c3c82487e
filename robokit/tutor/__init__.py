"""Tools for students. They know no chapter: they find the course's content by name."""
