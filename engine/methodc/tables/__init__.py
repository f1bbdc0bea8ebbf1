"""Tables that people keep: sequences, peak tables and edits."""
