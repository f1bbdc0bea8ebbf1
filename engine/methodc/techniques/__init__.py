"""The published techniques, as plain array functions: arrays in, evidence out."""
