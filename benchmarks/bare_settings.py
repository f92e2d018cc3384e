from tholos.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare"
