"""The default model: halftone physics, plus a smooth learned correction of what it misses."""
