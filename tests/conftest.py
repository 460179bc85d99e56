"""Property tests are seeded and untimed."""

import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

os.environ.pop("GITHUB_ACTIONS", None)  # or the gates that the tests run would annotate the job that runs the tests
