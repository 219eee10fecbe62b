"""Where packages come from: discovery on disk, downloads and the cache."""
