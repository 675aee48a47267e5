"""The Kepler problem, derived from Newton's laws."""
