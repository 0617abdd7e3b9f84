"""From the files that devices return to counts."""
