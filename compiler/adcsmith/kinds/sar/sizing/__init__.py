"""From a SAR converter's spec to its sized blocks."""
