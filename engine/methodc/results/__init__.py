"""What a batch produces, as plain records."""
