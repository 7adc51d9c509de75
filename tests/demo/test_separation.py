import pytest
from django.db import connection

from matchsite import home
from matchsite.accounts.models import Account
from matchsite.demo import entrance, separation
from matchsite.refusal import Refusal
from tests import factories
from tests.live import command


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("make", [factories.coordinator, lambda: factories.programme(None)])
def test_the_demo_is_never_built_beside_real_data(make, settings):
    separation.require_fit(connection.settings_dict, demo=True)
    make()
    separation.require_fit(connection.settings_dict, demo=False)
    with pytest.raises(Refusal, match="holds real programmes or coordinators"):
        entrance.open_demo()
    assert not Account.objects.filter(email__endswith="demo.invalid").exists()


@pytest.mark.django_db(transaction=True)
def test_a_demo_stays_a_demo_when_its_coordinator_adds_programmes():
    factories.programme(Account.objects.create(email="c@demo.invalid", is_staff=True, is_demo=True))
    separation.require_fit(connection.settings_dict, demo=True)
    with pytest.raises(Refusal, match="holds the demo"):
        separation.require_fit(connection.settings_dict, demo=False)


@pytest.mark.parametrize(
    ("is_demo", "flags", "words"), [(False, ["--demo"], "holds real"), (True, [], "holds the demo")]
)
def test_serve_refuses_the_other_kind_before_it_writes(tmp_path, is_demo, flags, words):
    script = (
        "from matchsite.cli.site import open_site; open_site();"
        f"Account.objects.create(email='a@example.org', is_staff=True, is_demo={is_demo})"
    )
    assert command(tmp_path, "shell", "-c", script).returncode == 0

    def files():
        # SQLite's own side files come and go with any reader.
        kept = [path for path in tmp_path.iterdir() if not path.name.endswith(("-wal", "-shm"))]
        return {path.name: path.is_file() and path.read_bytes() for path in kept}

    before = files()
    refused = command(tmp_path, "serve", "--port", "0", *flags)
    assert (refused.returncode, words in refused.stderr) == (2, True), refused.stderr
    assert files() == before


def test_a_demos_backup_goes_only_into_a_demo(tmp_path):
    separation.require_restorable(tmp_path, is_demo=True, wanted=True)
    with pytest.raises(Refusal, match="holds a real site"):
        separation.require_restorable(tmp_path, is_demo=False, wanted=True)
    with pytest.raises(Refusal, match="holds the demo"):
        separation.require_restorable(tmp_path, is_demo=True, wanted=False)
    home.Serving().write(tmp_path)
    for real in (tmp_path, home.default()):
        with pytest.raises(Refusal, match="holds the demo"):
            separation.require_restorable(real, is_demo=True, wanted=True)
