"""The interface that a kind implements, and that the flow and the report writers use. It names no kind."""
