"""Labs and their checker. `robokit.labs` has the names for writing exercises.

An answer is reduced to plain numbers where it lives (probes.py), and judged on those
numbers alone (judge.py). So one judge serves the notebook and the class grader.
"""
