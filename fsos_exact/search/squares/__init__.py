"""Routes that look for one identity by semidefinite programming."""
