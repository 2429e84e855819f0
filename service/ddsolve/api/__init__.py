"""The HTTP service. It validates, stores and answers; workers solve."""
