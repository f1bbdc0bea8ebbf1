"""The forms that a value can take, and how each is read."""
