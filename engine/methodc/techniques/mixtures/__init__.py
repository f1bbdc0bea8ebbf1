"""Whole-chromatogram statistics (Pietrogrande and others 1998), as plain array functions."""
