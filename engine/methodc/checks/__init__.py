"""Mistakes that show in a compiled method. Each module here with a `CHECK` is one check."""
