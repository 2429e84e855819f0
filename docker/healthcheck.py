"""A container's health check: `healthcheck.py api` or `healthcheck.py worker`."""

import os
import sys

import httpx
import redis

if sys.argv[1] == "api":
    port = os.environ.get("DDSOLVE_PORT", "8000")
    httpx.get(f"http://127.0.0.1:{port}/healthz", trust_env=False).raise_for_status()
else:
    # `ddsolve worker` restarts its own processes, so what is left to check is its way to Redis.
    redis.Redis.from_url(os.environ["DDSOLVE_REDIS_URL"]).ping()
