"""Derives a lab's own patterns and windows, as a method that amends the one it has."""
