"""Stand theory under random rain: Farrior et al. (2015) and Parolari et al. (2014)."""
