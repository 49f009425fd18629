"""Warnings: values that can be true but deserve a second look at the paper."""
