"""Projects, project-years, members and accounts."""
