"""Tables of other shapes. Each module knows one, and turns it into plain rows."""
