"""Facts, and the evaluation of rules over them."""
