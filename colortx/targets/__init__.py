"""Designing a chart, and laying it out to print."""
