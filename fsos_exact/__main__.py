"""`python -m fsos_exact` is the `fsos` command."""

from .cli import main

if __name__ == "__main__":
    main()
