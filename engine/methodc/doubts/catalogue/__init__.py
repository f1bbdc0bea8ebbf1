"""Every kind of doubt, a module for each stage that raises them. Each is found by itself.

A code and the names of its facts are stored in results.json, so keep them once released.
"""
