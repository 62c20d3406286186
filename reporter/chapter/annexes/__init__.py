"""The annexes, for the reviewer who asks where a number came from."""
