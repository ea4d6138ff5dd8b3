"""What a review shows of prepared frames: two sources, one channel, burn-ins."""
