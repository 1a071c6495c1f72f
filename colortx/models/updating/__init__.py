"""Bringing an old printer up to date from a small new chart."""
