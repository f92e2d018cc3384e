import sys

from tholos.cli import main

sys.exit(main())
