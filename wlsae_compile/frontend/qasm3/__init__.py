"""OpenQASM 3, by evaluating the syntax tree of the reference parser."""
