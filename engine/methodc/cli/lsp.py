"""`methodc lsp`."""


def lsp() -> None:
    raise NotImplementedError
