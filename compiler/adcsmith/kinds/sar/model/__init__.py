"""The SAR converter's model: charge conservation on a capacitance matrix. docs/model.md describes it."""
