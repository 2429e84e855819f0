"""`Client` and `AsyncClient`: the library's four operations, run by a service.

What is said to the service is written once, as generators that yield requests (`dialogue.py`).
The two clients only carry those requests, one blocking and one not.
"""
