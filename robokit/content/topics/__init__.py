"""A module a topic. `version_1(draw, level, convention)` draws the numbers and writes it."""
