"""The rules of a campaign, as pure functions of plain values. Start with `verdicts.decide`."""
