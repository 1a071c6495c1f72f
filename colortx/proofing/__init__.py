"""Printers under other lights, and how well a proof matches its press."""
