from matchsite.accounts.models import Account
from matchsite.programmes.models import Event, Participant, Programme


def record(programme: Programme, by: Account | None, text: str, about: Participant | None = None) -> None:
    """Add a line to the history. With no account, it was the command line or the clock."""
    Event.objects.create(programme=programme, actor=by, text=text, about=about)
