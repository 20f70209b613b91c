"""Proofs of polynomial inequalities in real variables. docs/search/reals.md describes them."""
