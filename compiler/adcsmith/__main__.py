"""`python -m adcsmith`."""

from adcsmith.cli import main

raise SystemExit(main())
