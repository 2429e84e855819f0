"""Every option, declared once: its type, default, range and help.

An operation's options are a TypedDict, which editors complete. Each field is annotated with an
`Option`, from which the checks, the command-line flags, the query strings and the OpenAPI schemas
are derived.
"""
