"""Part III: judging the method."""
