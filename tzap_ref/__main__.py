"""`python -m tzap_ref` is the `tzap-ref` command."""

import sys

from tzap_ref.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
