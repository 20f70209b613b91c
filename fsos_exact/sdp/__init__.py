"""Semidefinite programs and their solvers, in floats. Nothing here is trusted."""
