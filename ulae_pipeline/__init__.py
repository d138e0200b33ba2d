"""Loss adjustment expense reserves."""
