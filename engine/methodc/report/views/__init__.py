"""What each section of the report shows, worked out for its template."""
