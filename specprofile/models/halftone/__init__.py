"""What the Neugebauer family of models shares: dot areas, primaries and their regression."""
