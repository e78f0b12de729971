"""What a kind implements, and what the flow and the report writers rely on. It names no kind."""
