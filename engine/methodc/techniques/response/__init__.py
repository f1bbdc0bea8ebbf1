"""Response factors estimated by a model (Sauter and others 1986)."""
