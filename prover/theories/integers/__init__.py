"""Integer and mixed arithmetic on top of the simplex: one technique a file, every inference a split."""
