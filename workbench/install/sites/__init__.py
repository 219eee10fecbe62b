"""The kinds of target: how each is read, and how a transaction changes it."""
