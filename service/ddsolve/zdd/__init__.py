"""Exact families of sets as zero-suppressed decision diagrams: building, querying and storing."""
