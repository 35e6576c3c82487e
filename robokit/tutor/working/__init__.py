"""Worked solutions, and the check of a student's own. Start with topic.py and derivation.py."""
