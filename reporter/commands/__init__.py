"""What each command other than `build` does, as functions that a script can call too."""
