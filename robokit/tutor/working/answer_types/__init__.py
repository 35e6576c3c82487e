"""Steps whose value is a set, and so has many right forms: a subspace, branches, solutions.

A form has `written(step, value)`, for the board. For a check it is a `Form`, or else it takes over
with `judge(name, mine, diagnosis)`.
"""
