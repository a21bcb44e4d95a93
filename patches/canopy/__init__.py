"""Light, stomata and photosynthesis of sunlit and shaded leaves."""
