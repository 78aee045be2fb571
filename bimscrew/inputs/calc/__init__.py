"""The members and screws of one connection, built from the dimensions in a calc file."""
