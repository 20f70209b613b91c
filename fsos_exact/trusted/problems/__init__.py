"""The kinds of problem. Each file holds its goal, its value at a point and its text."""
