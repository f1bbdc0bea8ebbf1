"""`methodc explain`."""


def explain() -> None:
    raise NotImplementedError
