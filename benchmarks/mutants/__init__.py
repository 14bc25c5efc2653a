"""The measure of `stellwerk verify` behind docs/mutants.md. It needs Linux, and the extra `mutants`."""
