"""From rows to estimates: analyses, runs and approval."""
