"""From a document to its lines: what each letter means, and what the prose says of each formula."""
