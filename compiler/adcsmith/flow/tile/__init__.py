"""Any design in a shuttle's tile."""
