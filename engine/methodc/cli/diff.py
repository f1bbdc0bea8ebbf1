"""`methodc diff`."""


def diff() -> None:
    raise NotImplementedError
