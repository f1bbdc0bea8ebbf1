"""`methodc review`: a page in the browser that looks at runs, and writes edits as text."""
