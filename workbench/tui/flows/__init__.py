"""What the global actions do, step by step."""
