"""A verdict for each line of a document, against what is in force there."""
