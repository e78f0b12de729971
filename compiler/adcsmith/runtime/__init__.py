"""Run-time support: workers, caches, outside programs, output folders and interrupts."""
