"""Looking back on one episode: what it missed, and what might have helped."""
