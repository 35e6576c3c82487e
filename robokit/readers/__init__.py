"""Read a user's own arm from a file."""
