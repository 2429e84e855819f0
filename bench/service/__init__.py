"""The service's speed, its survival of crashes, and the scaling of one distributed solve."""
