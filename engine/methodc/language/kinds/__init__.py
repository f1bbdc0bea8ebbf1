"""The kinds of block. Each module has its kinds' schema, and builds their part of the plan."""
