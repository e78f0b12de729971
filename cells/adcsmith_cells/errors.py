"""Failures that the drawing side reports to its caller."""


class KitError(Exception):
    """Process data is missing, damaged or could not be fetched."""


class PluginError(KitError):
    """An installed plug-in cannot be loaded, or two distributions claim the same name."""


class LayoutError(Exception):
    """A circuit could not be placed and routed."""


class NetlistError(LayoutError):
    """A circuit is not well formed. The message names the circuit, the pin or net, and a remedy."""
