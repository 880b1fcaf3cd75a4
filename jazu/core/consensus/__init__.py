"""How answers become a label. Start with `verdicts.decide`."""
