"""Reruns the experiments of four papers, and writes docs/claims.md. See `make results`."""
