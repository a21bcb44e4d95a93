"""Fitting settings to observed streamflow."""
