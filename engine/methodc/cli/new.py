"""`methodc new`."""


def new() -> None:
    raise NotImplementedError
