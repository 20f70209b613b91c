"""Variables, expressions and claims: their meaning as series, and their text."""
