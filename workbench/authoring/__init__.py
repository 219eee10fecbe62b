"""What authors do to their packages, for any format. It returns proposals and writes nothing."""
