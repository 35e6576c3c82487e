"""Say what a wrong result is, when no known mistake fits it. No mark depends on this.

evidence.py holds the student's values beside the right ones, and tests a guess against them.
The guesses are the right result changed (results.py), and the reference with an input changed
(inputs.py). best_guess.py picks what to say.
"""
