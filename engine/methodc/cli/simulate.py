"""`methodc simulate`."""


def simulate() -> None:
    raise NotImplementedError
