"""What the panel shows of one result, packed to be opened on demand."""
