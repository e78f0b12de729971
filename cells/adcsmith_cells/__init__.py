"""What is drawn: process data, circuits, device generators, placer and router."""
