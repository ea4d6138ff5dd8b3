"""The layouts: each chooses the bar, the settings, the menu and the help."""
