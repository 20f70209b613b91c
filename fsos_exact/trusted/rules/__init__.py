"""The rules of proof, one to a file. docs/format.md proves each one sound."""
