"""Traces, noise, baselines and peaks: arrays in, evidence out."""
