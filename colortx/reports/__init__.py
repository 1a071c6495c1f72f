"""Results for people to read: the tables that commands print, and HTML pages with plots."""
