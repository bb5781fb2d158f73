"""The railroad as plain data: network, trips, roster, rules, duties and KPIs."""
