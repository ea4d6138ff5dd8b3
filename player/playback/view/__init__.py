"""What the window shows of the frame, with no window of its own."""
