"""Algebra on polynomials in sᵢ and cᵢ: determinants, factors, singular sets and subspaces."""
