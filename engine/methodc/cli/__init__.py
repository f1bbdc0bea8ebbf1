"""The methodc command."""
