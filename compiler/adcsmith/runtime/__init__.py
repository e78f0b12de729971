"""What a run needs around it: workers, caches, outside programs, output folders and interrupts."""
