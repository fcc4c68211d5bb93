"""`install`, `uninstall` and `doctor` for Excel."""
