"""`python -m lrmodels`."""

from lrmodels.cli.app import main

main()
