"""The models of Yoshihiko Azuma's thesis (2012), cited in docs/models.md. Equation numbers here are his."""
