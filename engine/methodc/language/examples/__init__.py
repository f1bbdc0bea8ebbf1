"""Builds the examples of a file, against its finished method."""
