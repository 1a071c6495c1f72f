"""From colour back to ink: the inverse solver, black generation and gamut mapping."""
