"""Plan the runs, do them on workers, and store them."""
