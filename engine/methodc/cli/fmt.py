"""`methodc fmt`."""


def fmt() -> None:
    raise NotImplementedError
