"""The parts that kinds are made of. Each folder is a role, with its interface and its topologies."""
