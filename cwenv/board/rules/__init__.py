"""The rules: windows, Hours of Service, who may drive, and in which order."""
