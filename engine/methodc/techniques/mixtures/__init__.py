"""Whole-chromatogram statistics (Pietrogrande and others 1998)."""
