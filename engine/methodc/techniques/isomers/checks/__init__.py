"""The checks of isomer groups, one file each."""
