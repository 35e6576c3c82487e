"""A checker for each lab. Start at `LAB`, at the end of its file, which lists the exercises.

Above it, in the same order, are each exercise's cases and its reference: the right answer.
A function in capitals is a `Rule`, a formula in which a slip can be made (slips/rules.py).
"""
