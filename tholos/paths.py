"""Where Tholos finds what it ships, and keeps what it stores."""

import os
import secrets
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# The wheel carries templates/, static/ and examples/ inside this package; a checkout has them beside it.
RESOURCES = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def data_dir() -> Path:
    folder = Path(os.environ.get("THOLOS_DATA_DIR") or "tholos-data").expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key() -> str:
    """The installation's key, generated on first use."""
    path = data_dir() / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        try:
            # Linking fails if another process got there first, so all of them end up with the same key.
            os.link(draft.name, path)
        except OSError:
            if not path.exists():  # a file system without hard links
                Path(draft.name).replace(path)
        Path(draft.name).unlink(missing_ok=True)
    return path.read_text().strip()
