"""What `lotsmith worker` runs."""

import sys

from app.errors import SetupError
from app.settings import load_settings
from worker.consumer import work

try:
    work(load_settings())
except SetupError as error:
    print(error, file=sys.stderr)
    sys.exit(2)
