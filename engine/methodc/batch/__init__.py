"""The pipeline from inputs to a batch result."""
