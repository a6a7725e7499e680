"""Writing IOH logs, and reading result folders, IOH logs and COCO data."""
