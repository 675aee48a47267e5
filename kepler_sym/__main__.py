"""`python -m kepler_sym` is the `kepler-sym` command."""

from kepler_sym.cli import main

if __name__ == "__main__":
    main(prog_name="kepler-sym")
