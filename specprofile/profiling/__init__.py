"""From a model and settings, through lutgen, to output profiles and device links."""
