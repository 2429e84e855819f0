"""Jobs that outlive any one process: everything that knows Redis.

`store` keeps the job records, `lifecycle` holds the rules by which they change, and
`queue` carries their tasks to a `worker`. `supervisor` keeps the processes alive.
"""
