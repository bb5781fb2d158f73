"""What is posted: the notice-board sheet, slips and calendars."""
