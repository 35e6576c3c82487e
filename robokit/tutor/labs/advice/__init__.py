"""Help with a wrong answer that no known mistake explains. No mark depends on it."""
