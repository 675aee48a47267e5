"""Terms to LaTeX, Typst and plain text."""
