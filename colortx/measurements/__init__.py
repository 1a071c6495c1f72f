"""Charts, and the files that hold them."""
