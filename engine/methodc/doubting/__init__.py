"""Looks over a quantified batch, and follows each doubt to the results that it reaches."""
