"""The per-run step: a plan and a run in, measurements out."""
