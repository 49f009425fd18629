"""The field forms: models, declarations, checks, saving and history."""
