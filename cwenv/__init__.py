"""The railroad: districts, trips, rosters, rules, the Board and its environments."""
