"""Doubts: the one record for everything that is said about a number, and its sentences."""
