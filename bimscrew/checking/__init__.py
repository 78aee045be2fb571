"""From members and screws to a Report."""
