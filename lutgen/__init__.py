"""Inverts a smooth device-to-colour function over a grid."""
