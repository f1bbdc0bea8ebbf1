"""Tools for those who write and review methods."""
