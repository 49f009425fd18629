"""What a project aims for."""
