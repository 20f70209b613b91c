"""Choosing the characters that the squares are built from."""
