import sys

from relmodels.cli import main

sys.exit(main())
