"""`python -m rackwise`."""

from rackwise.cli import main

if __name__ == "__main__":
    main()
