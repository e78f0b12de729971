"""General aids to sizing: the process's tables, corner scaling, and a small circuit solver."""
