"""The compiled method: all that the engine knows of it."""
