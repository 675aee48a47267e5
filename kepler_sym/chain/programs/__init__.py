"""Results for programs: numeric functions, generated source, and checks of Python code."""
