"""Instrument files in, a Run out."""
