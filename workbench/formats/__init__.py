"""One folder for each format, and what they share."""
