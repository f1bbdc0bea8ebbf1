"""The output folder: tables and the HTML report."""
