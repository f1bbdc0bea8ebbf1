"""Coeluting isomers, told apart by their product ions (Zeng, Chou and Yu 2002)."""
