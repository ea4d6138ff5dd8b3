"""Other programs driving the player: JSON lines on standard input, and tev's protocol."""
