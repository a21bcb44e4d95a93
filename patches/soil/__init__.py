"""The carbon and nitrogen of litter and soil, after BIOME-BGC and CENTURY."""
