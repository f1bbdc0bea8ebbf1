"""The checks of fragment corrections, one file each."""
