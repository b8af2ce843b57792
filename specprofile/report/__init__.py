"""One HTML page that says how good a profile is, and shows how it prints."""

from specprofile.report.page import write_report

__all__ = ["write_report"]
