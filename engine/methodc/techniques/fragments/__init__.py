"""In-source fragments, taken off a target's ions (Hart, Lyon and Tondeur)."""
