"""Writing ICC profiles, and evaluating anyone's through Little CMS."""
