"""`python -m bimscrew`."""

from bimscrew.cli import main

main()
