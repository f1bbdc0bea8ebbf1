"""Simulated batches with known truth."""
