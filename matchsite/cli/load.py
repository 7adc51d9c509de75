"""Create or update a programme from tables or a market document."""

import argparse
import sys

from django.core.exceptions import ValidationError
from django.db import transaction

from matchsite.accounts.models import Account, normal_email
from matchsite.accounts.staff import real_staff
from matchsite.cli.errors import CommandError
from matchsite.cli.inputs import add_input_arguments, read_dataset
from matchsite.cli.output import print_notes
from matchsite.programmes import importing
from matchsite.programmes.founding import create_programme
from matchsite.programmes.models import Programme
from matchsite.programmes.snapshot import snapshot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("programme", metavar="PROGRAMME", help="its slug, as in its address on the site")
    add_input_arguments(parser)
    parser.add_argument(
        "--coordinator", metavar="EMAIL", help="who coordinates it (a new programme's default: the first)"
    )
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")


@transaction.atomic
def run(args: argparse.Namespace) -> int:
    programme = Programme.objects.filter(slug=args.programme).first()
    if programme:
        dataset = read_dataset(args, kind=programme.kind, known=snapshot(programme.phase))
    else:
        _check_slug(args.programme)
        dataset = read_dataset(args)
        first = None if args.coordinator else real_staff().first()
        programme = create_programme(args.programme, dataset.kind, first, slug=args.programme)
    if args.coordinator:
        programme.coordinators.add(_coordinator(args.coordinator))
    if args.unranked:
        dataset.options.pop("unranked", None)
        programme.unranked = args.unranked
        programme.save(update_fields=["unranked"])
    changes = importing.apply(programme, dataset)
    for section in changes.sections:
        print(section)
    print_notes(changes.notes)
    if args.dry_run:
        transaction.set_rollback(True)
        print("Nothing was saved.", file=sys.stderr)
    return 0


def _check_slug(slug: str) -> None:
    try:
        Programme._meta.get_field("slug").clean(slug, None)
    except ValidationError as error:
        raise CommandError(f"“{slug}” cannot be a programme's slug. {error.messages[0]}") from error


def _coordinator(email: str) -> Account:
    if account := real_staff().filter(email=normal_email(email)).first():
        return account
    raise CommandError(f"No coordinator has the address {email}.")
