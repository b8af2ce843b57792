"""What a profile holds, whether it conforms, and whether a print matches it."""

from specprofile.verification.description import describe_profile, inspect_profile
from specprofile.verification.verdict import Verification, verify_profile

__all__ = ["Verification", "describe_profile", "inspect_profile", "verify_profile"]
