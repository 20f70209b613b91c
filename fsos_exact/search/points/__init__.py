"""Looking for low points: counterexamples, minimisers and equality cases."""
