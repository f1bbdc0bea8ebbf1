"""What the page asks for, one module for each of its views."""
