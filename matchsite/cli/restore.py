"""Fill an empty site from a backup."""

import argparse
import sys
from pathlib import Path

from matchsite.backups.restoring import restore


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="what `matchsite backup` wrote")
    parser.add_argument("--demo", action="store_true", help="the backup is of a demo, and so is this site")


def run(args: argparse.Namespace) -> int:
    manifest = restore(args.file, demo=args.demo)
    notes = [
        f"Restored the site as it was at {manifest.made_at}.",
        f"Rows: {sum(manifest.rows.values()):,}. Documents: {len(manifest.files):,}.",
        *(f"Warning: {name} was lost before the backup was made." for name in manifest.lost_files),
        "Letters that were waiting then will be sent once EMAIL_URL is set, even if they have gone since.",
    ]
    if not manifest.secret_key:
        notes.append("Set SECRET_KEY as it was, or the links in earlier letters will not work.")
    print(*notes, sep="\n", file=sys.stderr)
    return 0
