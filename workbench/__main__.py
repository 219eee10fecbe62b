"""`python -m workbench` is the `upsm-tui` command."""

import sys

from workbench.cli import main

sys.exit(main())
