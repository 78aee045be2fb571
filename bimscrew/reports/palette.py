"""The colours and signs of the statuses. Colour is never the only sign."""

COLOURS = {"fail": "C62828", "incomplete": "D98200", "unloaded": "1F6FB5", "pass": "2E7D32"}
SIGNS = {"fail": "✕", "incomplete": "◆", "unloaded": "○", "pass": "●"}
TIMBER = "E3C597"
NOT_TIMBER = "AEB7C0"
