"""Who does the work: threads, executors and progress. Nothing here knows of fatigue."""
