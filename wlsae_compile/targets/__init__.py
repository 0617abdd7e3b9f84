"""From compiled blocks to program text."""
