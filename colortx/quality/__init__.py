"""Image quality from scans: finding patches, and one file per metric."""
