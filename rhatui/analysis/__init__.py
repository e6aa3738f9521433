"""Session pieces in; frozen results with their warnings and assumptions out, cached by input."""
