"""What opens over the panes to ask or to tell."""
