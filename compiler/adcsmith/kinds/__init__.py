"""One folder for each kind of circuit."""
