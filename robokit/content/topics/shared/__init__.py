"""Givens, steps, arms and sentences that several topics use."""
