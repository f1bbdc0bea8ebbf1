"""`methodc test`."""


def test() -> None:
    raise NotImplementedError
