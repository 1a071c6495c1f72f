"""One function per command. This is where files are read and written."""
