"""What a series is: its values, index, calendar and gaps, and the limits on input."""
