"""Where the crack starts: maps over all planes, and the equally critical ones."""
