"""Exact numbers, characters, series and matrices."""
