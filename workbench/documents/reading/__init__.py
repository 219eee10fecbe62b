"""One reader a syntax: each has `read(text)`, which gives a Reading or raises Unreadable."""
