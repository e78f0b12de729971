"""The interface between the kinds and the flow."""
