"""What every check shares: verdicts, known mistakes, and the reading of an answer."""
