"""The parts of the screen. Each draws itself from the moment shown and keeps no history."""
