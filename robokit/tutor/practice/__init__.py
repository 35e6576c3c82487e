"""`rk.practice`: problems drawn from a seed, with their marking and their page."""
