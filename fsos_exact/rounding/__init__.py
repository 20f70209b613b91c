"""From a numeric Gram matrix to an exact one. Only the checker decides whether that worked."""
