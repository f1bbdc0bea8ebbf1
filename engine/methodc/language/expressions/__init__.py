"""Checks the names, types and units of an expression, and turns it into the plan's form."""
