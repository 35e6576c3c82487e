"""What the checker knows about each lab: its cases, its known mistakes and its hints."""
