"""One reader for each file format. None of them knows the claim that goes with a file."""
