"""The numeric stage. It may be wrong: what it finds is only a proposal."""
