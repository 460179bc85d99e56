"""Worker processes, on this machine or a cluster, and the splitting of a hard query among them."""
