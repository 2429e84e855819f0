"""The `ddsolve` command. It only translates: flags to options, and results to text."""
