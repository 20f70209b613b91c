"""Certified branch and bound on signs: semidefinite and linear relaxations, and clauses."""
