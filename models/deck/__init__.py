"""The deck: its file, its validation and the parts that every kind shares."""
