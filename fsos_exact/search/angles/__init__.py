"""Goals with arcs, or with circles and hypotheses."""
