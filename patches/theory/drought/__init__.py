"""Drought mortality by hydraulic failure or carbon starvation, after Parolari et al. (2014)."""
