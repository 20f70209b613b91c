"""Certificates as theorems of Coq and Lean. Nothing here is trusted: the prover checks it all."""
