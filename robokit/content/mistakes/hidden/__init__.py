"""Mistakes in the rules of maths/: each is a rule with one named input changed.

Read tutor/labs/mistake_rules.py first. Each module here has a chapter's rules, their mistakes, and
the short routines that go through those rules. These would answer the labs, so the grader's
sandbox hides this package.
"""
