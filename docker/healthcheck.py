"""The health check of the API's container, whose image has no curl."""

import os

import httpx

port = os.environ.get("DDSOLVE_PORT", "8000")
httpx.get(f"http://127.0.0.1:{port}/healthz", trust_env=False).raise_for_status()
