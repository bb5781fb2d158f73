"""Tables, district files and replays, in and out."""
