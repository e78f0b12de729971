"""The steps from a spec to its report, in order."""
