"""Generated programmes for trying the site."""
