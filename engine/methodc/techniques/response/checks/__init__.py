"""The checks of response models, one file each."""
