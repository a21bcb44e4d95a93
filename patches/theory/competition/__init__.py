"""Competitive allocation to leaves, fine roots and wood, after Farrior et al. (2015)."""
