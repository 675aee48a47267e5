"""LaTeX to syntax trees, with positions. Nothing here knows what a letter means."""
