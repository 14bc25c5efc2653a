"""The pins that are timed: that of the entry signal A0, and those of two sections on its route to N0a."""

SIGNAL_PIN, DETECTOR_PINS = 25, {"W0": 26, "G0a": 27}
STOP, PROCEED = b"<z -%d>" % SIGNAL_PIN, b"<z %d>" % SIGNAL_PIN
