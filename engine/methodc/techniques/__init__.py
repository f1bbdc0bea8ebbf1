"""The five techniques from the literature, one package each. See `methodc.registry`."""
