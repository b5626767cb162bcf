"""One module a paper. Its `study` runs the experiments and returns the blocks of its section."""
