"""Failures that the drawing side reports to its caller."""


class KitError(Exception):
    """Process data is missing, damaged or could not be fetched."""


class LayoutError(Exception):
    """A circuit could not be placed and routed."""
