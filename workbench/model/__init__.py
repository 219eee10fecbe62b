"""The frozen data that the layers above exchange."""
