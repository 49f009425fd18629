"""Open studies known by their capture histories."""
