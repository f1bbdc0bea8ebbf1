"""Mistakes that show in a compiled plan, one file per check."""
