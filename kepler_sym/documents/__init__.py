"""Files to formulas and prose, with positions."""
