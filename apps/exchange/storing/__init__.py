"""From tables to stored rows: what is new, what is corrected, and undoing it."""
