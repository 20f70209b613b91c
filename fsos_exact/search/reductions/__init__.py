"""Reductions: each gives smaller goals, and the map that carries their proofs back."""
