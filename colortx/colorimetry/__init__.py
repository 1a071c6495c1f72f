"""Spectra to colour, colour spaces and colour differences."""
