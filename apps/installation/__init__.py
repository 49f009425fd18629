"""Running an installation: the server, the worker and the demo."""
