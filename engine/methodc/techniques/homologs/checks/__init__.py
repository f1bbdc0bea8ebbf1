"""The checks of homologs, one file each."""
