"""From the weather at a station to the microclimate of a patch, after MT-CLIM."""
