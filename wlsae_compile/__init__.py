"""Compile amplitude-estimation programs, count their gates and run them locally."""
