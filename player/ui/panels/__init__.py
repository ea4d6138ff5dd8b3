"""What is drawn over the picture. Only this package imports slimgui."""
