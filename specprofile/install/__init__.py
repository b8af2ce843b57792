"""Installing profiles in the system's colour folders, and finding them there by name."""

from specprofile.install.catalogue import InstalledProfile, find_profile, installed_profiles

__all__ = ["InstalledProfile", "find_profile", "installed_profiles"]
