"""Each translation into real algebra, against a model that owes nothing to it."""
