"""Lookup tables, and the kernel that applies them to pixels."""
