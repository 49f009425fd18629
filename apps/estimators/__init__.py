"""The statistics, one module a method. Nothing here knows of Django or the database."""
