"""The trials on which the search for typed phrases is fitted."""
