"""The types that all other packages share: blocks, results, ports, corners, errors and registries."""
