"""Completes each injection's record before anything is computed, and doubts what does not fit."""
