"""The self-timed SAR converter on an R-2R ladder."""
