"""What can be read off a problem or its proof: cores, Farkas multipliers, lemmas and models."""
