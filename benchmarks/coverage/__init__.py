"""How often the quoted interval holds the truth, in simulated seasons."""
