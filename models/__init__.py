"""What engineers describe, turned into finite elements and back into their results."""
