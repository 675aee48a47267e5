"""A proof checker for the algebra of physics."""
