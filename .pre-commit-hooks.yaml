- id: kepler-sym
  name: kepler-sym
  description: Check the algebra of Markdown, LaTeX and notebook files.
  entry: kepler-sym check --force-exclude
  language: python
  files: (?i)\.(md|markdown|qmd|rmd|tex|ltx|latex|ipynb)$
  # kepler-sym spreads the files over the cores itself.
  require_serial: true
