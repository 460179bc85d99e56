"""Eliminating variables from conjunctions of bounds: Gauss, Fourier-Motzkin, preprocessing and projection."""
