"""What rules can know, a module for each scope."""
