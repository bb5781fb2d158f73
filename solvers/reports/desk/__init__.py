"""The desk in words: as text, as a page for a phone, and checked against a past log."""
