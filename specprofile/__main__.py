"""`python -m specprofile`."""

from specprofile.cli import main

main()
