"""The experiments of the papers on ordered diagrams, with their figures beside ours."""
