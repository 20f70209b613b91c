"""Checked certificates as text, LaTeX, JSON, SymPy and pictures. Nothing here is trusted."""
