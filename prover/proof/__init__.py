"""What the search reports its inferences to, and how they become a certificate."""
