"""Arrays, by lemmas on demand along paths of weakly equivalent arrays. docs/arrays.md has the plan."""
