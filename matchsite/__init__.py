"""The web application, its commands and its table readers."""
