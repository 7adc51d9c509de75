"""Print a new token for the API."""

import argparse

from matchsite.accounts import links, sessions
from matchsite.accounts.models import Account, normal_email
from matchsite.api import tokens
from matchsite.cli.errors import CommandError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("email", metavar="EMAIL", help="of a coordinator or a participant")
    parser.add_argument("--name", default="Command line", help="what the token is for")
    parser.add_argument("--participant", action="store_true", help="leave out a coordinator's access")


def run(args: argparse.Namespace) -> int:
    account = Account.objects.filter(email=normal_email(args.email)).first()
    if account is None:
        raise CommandError(f"Nobody in this data folder has the address {args.email}.")
    if not 0 < len(args.name.strip()) <= 100:
        raise CommandError("--name takes 1 to 100 characters.")
    grant = sessions.STAFF if account.is_staff and not args.participant else links.grant_for(links.LETTER)
    print(tokens.issue(account, args.name.strip(), [grant]))
    return 0
