"""The apnea monitor."""
