"""Smolt and coded wire tags."""
