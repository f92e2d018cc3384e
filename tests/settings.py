import atexit
import os
import shutil
import tempfile

# Tests never touch a developer's own data, database, broker or mail server.
for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "THOLOS_SECRET_KEY"):
    os.environ.pop(name, None)
os.environ["THOLOS_DATA_DIR"] = tempfile.mkdtemp(prefix="tholos-tests-")
os.environ["THOLOS_BASE_URL"] = "http://tholos.test"
atexit.register(shutil.rmtree, os.environ["THOLOS_DATA_DIR"], ignore_errors=True)

from tholos.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
