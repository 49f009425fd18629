"""A project-year's report and weekly update."""
