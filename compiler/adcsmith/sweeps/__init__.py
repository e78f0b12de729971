"""Many designs from one file: predicting all, building some, and keeping what is done."""
