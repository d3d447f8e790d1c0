"""Speed and memory, as ratios of medians within one run."""
