"""What the matcher of taught commands fits: its projection and its judgement."""
