import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("programmes", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("to", models.EmailField(db_index=True, max_length=254)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("invitation", "Invitation"),
                            ("reminder", "Reminder"),
                            ("receipt", "Receipt"),
                            ("result", "Assignment, to a student"),
                            ("assignment", "Assignment, to a supervisor or evaluator"),
                            ("offer", "Acceptance letter"),
                            ("unplaced", "Word to the unplaced"),
                            ("removed", "Word to the removed"),
                            ("update", "Change of plan"),
                            ("sign-in", "Sign-in link"),
                            ("confirmation", "Confirmation of an address"),
                        ],
                        max_length=20,
                    ),
                ),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("link", models.TextField(blank=True, help_text="For a reader who has no account yet.")),
                (
                    "news",
                    models.CharField(
                        blank=True, help_text="A digest of the result that it announces.", max_length=64
                    ),
                ),
                ("message_id", models.CharField(max_length=255, unique=True)),
                ("urgent", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("sending", "Sending"),
                            ("sent", "Sent"),
                            ("kept", "Kept here"),
                            ("failed", "Failed"),
                            ("uncertain", "Uncertain"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("next_try", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "person",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="messages",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="messages",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Template",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("invitation", "Invitation"),
                            ("reminder", "Reminder"),
                            ("receipt", "Receipt"),
                            ("result", "Assignment, to a student"),
                            ("assignment", "Assignment, to a supervisor or evaluator"),
                            ("offer", "Acceptance letter"),
                            ("unplaced", "Word to the unplaced"),
                            ("removed", "Word to the removed"),
                            ("update", "Change of plan"),
                            ("sign-in", "Sign-in link"),
                            ("confirmation", "Confirmation of an address"),
                        ],
                        max_length=20,
                    ),
                ),
                ("subject", models.CharField(max_length=200)),
                ("body", models.TextField()),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="templates",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("programme", "kind"), name="one_template_per_kind")
                ],
            },
        ),
    ]
