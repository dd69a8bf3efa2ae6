"""Drawing to plan: the outline, beams, walls, labels, and guesses at what the layers are."""
