"""Notes in the review layout: their card, their pins and their marks on the timeline."""
