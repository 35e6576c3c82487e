"""Solvers that iterate, for the questions that no formula in maths/ answers."""
