"""Save the whole site into one file."""

import argparse
import sys
from pathlib import Path

from matchsite.accounts.models import Account
from matchsite.backups.saving import save
from matchsite.cli.errors import CommandError
from matchsite.programmes.models import Programme


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the zip file to write")
    parser.add_argument("--replace", action="store_true", help="replace FILE, once the new one is whole")


def run(args: argparse.Namespace) -> int:
    if args.file.exists() and not args.file.is_file():
        raise CommandError(f"{args.file} is not a file. Name the zip file to write.")
    if args.file.exists() and not args.replace:
        raise CommandError(f"{args.file} exists. Choose another name, or add --replace.")
    if not (Account.objects.exists() or Programme.objects.exists()):
        raise CommandError("This site is empty, so nothing was saved. Check MATCHSITE_HOME and DATABASE_URL.")
    manifest = save(args.file)
    for name in manifest.lost_files:
        print(f"Warning: the file storage has lost {name}, so the backup lacks it.", file=sys.stderr)
    rows = sum(manifest.rows.values())
    print(f"Saved {args.file}. Rows: {rows:,}. Documents: {len(manifest.files):,}.", file=sys.stderr)
    return 0
