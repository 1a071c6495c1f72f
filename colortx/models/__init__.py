"""The Printer interface, the models that are fitted to a chart, and the model file."""
