class Refusal(Exception):
    """A rule forbids what was asked. The message is for the person who asked, and says how to go on."""
