"""A toy technique: the whole area between two times, above the lowest scan there.

It uses a hook of every stage, and no file of the core knows of it. Copy it to begin a real one.
"""
