"""What the panes show. Each takes a key at once, so keys that arrive together keep their order."""
