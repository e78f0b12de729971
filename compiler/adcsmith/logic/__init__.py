"""From any controller's RTL to gates, and what those gates cost."""
