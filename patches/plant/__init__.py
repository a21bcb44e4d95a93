"""The carbon and nitrogen of the plants, after BIOME-BGC."""
