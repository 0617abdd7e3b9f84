"""Runs emitted programs on local simulators."""
