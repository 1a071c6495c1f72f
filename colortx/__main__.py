"""`python -m colortx`."""

from colortx.cli.main import main

raise SystemExit(main())
