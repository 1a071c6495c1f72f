"""Image files, and their conversion between profiles."""
