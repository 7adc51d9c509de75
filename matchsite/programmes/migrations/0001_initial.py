import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "__first__"),
    ]

    operations = [
        migrations.CreateModel(
            name="Programme",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(max_length=80, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("kind", models.CharField(max_length=20)),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                ("unranked", models.CharField(max_length=10)),
                ("description", models.TextField(blank=True, max_length=5000)),
                ("contact", models.EmailField(blank=True, max_length=254)),
                ("call_open", models.BooleanField(default=False)),
                ("research_fields", models.JSONField(blank=True, default=list)),
                (
                    "rules",
                    models.JSONField(
                        blank=True, default=dict, help_text="Where a selection departs from the paper."
                    ),
                ),
                ("min_choices", models.PositiveSmallIntegerField(default=1)),
                (
                    "max_choices",
                    models.PositiveSmallIntegerField(
                        default=10, help_text="A selection has this among its rules."
                    ),
                ),
                ("max_per_lecturer", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "supervisors_rank",
                    models.BooleanField(default=True, help_text="Whether they are asked to."),
                ),
                ("grade_column", models.CharField(blank=True, max_length=200)),
                ("lowest_grade_best", models.BooleanField(default=False)),
                ("allow_ties", models.BooleanField(default=True)),
                (
                    "explains",
                    models.BooleanField(
                        default=False, help_text="Students may read why they missed a choice."
                    ),
                ),
                ("different_countries", models.BooleanField(default=False)),
                ("weight", models.FloatField(default=0.5, help_text="An interview market's lambda.")),
                (
                    "mappings",
                    models.JSONField(
                        blank=True, default=dict, help_text="By table, how its last import was read."
                    ),
                ),
                ("is_demo", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "coordinators",
                    models.ManyToManyField(related_name="programmes", to=settings.AUTH_USER_MODEL),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("kind__in", ["two-sided", "projects", "selection", "three-sided", "affiliates"])
                        ),
                        name="programme_kind_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unranked__in", ["last", "refused"])), name="unranked_is_known"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("weight__range", (0, 1))), name="weight_is_a_fraction"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Participant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("student", "student"),
                            ("advisor", "advisor"),
                            ("coadvisor", "co-advisor"),
                            ("employer", "institution"),
                            ("evaluator", "evaluator"),
                            ("lecturer", "lecturer"),
                            ("project", "project"),
                        ],
                        max_length=12,
                    ),
                ),
                ("key", models.CharField(max_length=200, verbose_name="id")),
                ("name", models.CharField(blank=True, max_length=300)),
                ("capacity", models.PositiveIntegerField(blank=True, null=True)),
                ("minimum", models.PositiveIntegerField(blank=True, null=True)),
                ("target", models.PositiveIntegerField(blank=True, null=True)),
                ("closable", models.BooleanField(default=False)),
                ("about", models.TextField(blank=True, max_length=5000)),
                ("fields", models.JSONField(blank=True, default=list)),
                ("country", models.CharField(blank=True, max_length=2)),
                ("interviews", models.PositiveIntegerField(blank=True, null=True)),
                ("hires", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("active", "Taking part"),
                            ("withdrawn", "Withdrawn"),
                            ("removed", "Removed"),
                        ],
                        default="active",
                        max_length=10,
                    ),
                ),
                ("status_reason", models.CharField(blank=True, max_length=500)),
                ("removal_told", models.BooleanField(default=False)),
                (
                    "keep",
                    models.BooleanField(
                        default=False, help_text="Brought back by staff, so no rule removes them."
                    ),
                ),
                ("extra", models.JSONField(blank=True, default=list)),
                (
                    "account",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="roles",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "evaluator",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="reads_for",
                        to="programmes.participant",
                    ),
                ),
                (
                    "home",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="graduates",
                        to="programmes.participant",
                    ),
                ),
                (
                    "lecturer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="projects",
                        to="programmes.participant",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="participants",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("programme", "role", "key"), name="id_is_unique_in_role"),
                    models.UniqueConstraint(
                        fields=("programme", "role", "account"), name="one_entry_per_account"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("key", ""), _negated=True), name="id_is_not_empty"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "role__in",
                                [
                                    "student",
                                    "advisor",
                                    "coadvisor",
                                    "employer",
                                    "evaluator",
                                    "lecturer",
                                    "project",
                                ],
                            )
                        ),
                        name="role_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("account__isnull", True), ("lecturer__isnull", False), ("role", "project")
                            ),
                            models.Q(
                                models.Q(("role", "project"), _negated=True), ("lecturer__isnull", True)
                            ),
                            _connector="OR",
                        ),
                        name="only_projects_have_a_lecturer",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("minimum__lte", models.F("capacity"))),
                        name="minimum_within_capacity",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("status", "active"),
                            models.Q(("role", "student"), ("status__in", ["withdrawn", "removed"])),
                            _connector="OR",
                        ),
                        name="only_students_leave",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("role", "advisor"), ("evaluator__isnull", True), _connector="OR"),
                        name="only_advisors_have_an_evaluator",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("role", "student"), ("home__isnull", True), _connector="OR"),
                        name="only_students_have_a_home",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=255)),
                ("file", models.FileField(upload_to="")),
                ("size", models.PositiveIntegerField()),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="documents",
                        to="programmes.participant",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Advisor",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="CoAdvisor",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="Evaluator",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="Lecturer",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="Project",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="Student",
            fields=[],
            options={
                "proxy": True,
            },
            bases=("programmes.participant",),
        ),
        migrations.CreateModel(
            name="Phase",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveSmallIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("matching", "Matching"),
                            ("prescreening", "Pre-screening"),
                            ("interviews", "Interviews"),
                            ("hiring", "Hiring"),
                            ("coadvisors", "Co-advisors"),
                            ("joint", "Hiring with co-advisors"),
                            ("rematching", "Rematching"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "is_open",
                    models.BooleanField(
                        default=False, help_text="People can use their forms, until the deadline."
                    ),
                ),
                (
                    "proposing",
                    models.BooleanField(
                        default=False, help_text="Lecturers propose projects; nobody ranks yet."
                    ),
                ),
                ("deadline", models.DateTimeField(blank=True, null=True)),
                (
                    "reply_by",
                    models.DateTimeField(
                        blank=True, help_text="For the grades or offers that it publishes.", null=True
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="phases",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "constraints": [
                    models.UniqueConstraint(fields=("programme", "position"), name="one_phase_per_position"),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "kind__in",
                                [
                                    "matching",
                                    "prescreening",
                                    "interviews",
                                    "hiring",
                                    "coadvisors",
                                    "joint",
                                    "rematching",
                                ],
                            )
                        ),
                        name="phase_kind_is_known",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Incompatibility",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "advisor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="programmes.participant",
                    ),
                ),
                (
                    "coadvisor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="programmes.participant",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="incompatibilities",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("advisor", "coadvisor"), name="one_incompatibility_per_pair"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("text", models.TextField()),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "about",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="events",
                        to="programmes.participant",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Conflict",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "declared",
                    models.BooleanField(
                        default=False, help_text="By the partner; an import then leaves it alone."
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="conflicts",
                        to="programmes.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("student", "partner"), name="one_conflict_per_pair"),
                    models.CheckConstraint(
                        condition=models.Q(("student", models.F("partner")), _negated=True),
                        name="conflict_has_two_ends",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Ranking",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("over", models.CharField(help_text="The role that is ranked.", max_length=12)),
                (
                    "tiers",
                    models.JSONField(
                        default=list, help_text="Lists of participants' primary keys, best first."
                    ),
                ),
                (
                    "exhaustive",
                    models.BooleanField(default=False, help_text="Whoever is left out is refused."),
                ),
                (
                    "draft",
                    models.JSONField(
                        blank=True, help_text="Changes that are saved but not submitted.", null=True
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0, help_text="Lets a stale tab be told from a fresh one."
                    ),
                ),
                ("submitted_at", models.DateTimeField(blank=True, null=True)),
                (
                    "entered_by",
                    models.ForeignKey(
                        blank=True,
                        help_text="Staff, on their behalf.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rankings",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rankings",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("phase", "owner", "over"), name="one_ranking_each")
                ],
            },
        ),
        migrations.CreateModel(
            name="Score",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("value", models.PositiveSmallIntegerField()),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="scores",
                        to="programmes.phase",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["phase", "student", "value"], name="scores_of_a_student")],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("phase", "partner", "student"), name="one_score_per_pair"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("value__range", (1, 6))), name="score_is_on_the_scale"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("skip_unknown", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("faulty", "Faulty"),
                            ("ready", "Ready"),
                            ("applying", "Applying"),
                            ("applied", "Applied"),
                        ],
                        default="faulty",
                        max_length=10,
                    ),
                ),
                ("step", models.CharField(blank=True, max_length=300)),
                (
                    "version",
                    models.PositiveIntegerField(default=0, help_text="Work on an older one is thrown away."),
                ),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("report", models.JSONField(blank=True, default=dict)),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uploads",
                        to="programmes.programme",
                    ),
                ),
                (
                    "uploader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="PendingTable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("table", models.CharField(max_length=40)),
                ("filename", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                (
                    "columns",
                    models.JSONField(default=dict, help_text="What staff said that a heading means."),
                ),
                ("answers", models.JSONField(default=dict)),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="programmes.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("upload", "table"), name="one_file_per_table")
                ],
            },
        ),
        migrations.CreateModel(
            name="Grade",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "value",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "A"), (2, "A-B"), (3, "B"), (4, "B-C"), (5, "C")]
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
            ],
            options={
                "ordering": ["value"],
                "constraints": [
                    models.UniqueConstraint(fields=("student", "partner"), name="one_grade_per_pair"),
                    models.CheckConstraint(
                        condition=models.Q(("value__range", (1, 5))), name="grade_is_on_the_scale"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Awaiting an answer"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("expired", "Expired"),
                            ("withdrawn", "Student withdrew"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=10,
                    ),
                ),
                ("answered_at", models.DateTimeField(blank=True, null=True)),
                (
                    "coadvisor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="coadvised",
                        to="programmes.participant",
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
                (
                    "coadvisor_phase",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="programmes.phase",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="offers",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("phase", "student", "partner"), name="one_offer_per_pair"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("state__in", ["open", "accepted"])),
                        fields=("student",),
                        name="one_held_offer_each",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("coadvisor", models.F("partner")), _negated=True),
                        name="coadvisor_is_someone_else",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Extension",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("until", models.DateTimeField()),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="extensions",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="extensions",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("phase", "person"), name="one_extension_each")
                ],
            },
        ),
        migrations.CreateModel(
            name="Endorsement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="endorsements",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("phase", "student", "partner"), name="one_endorsement_per_pair"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Answer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="answers",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="answers",
                        to="programmes.phase",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("phase", "person"), name="one_answer_each")],
            },
        ),
        migrations.CreateModel(
            name="Pin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "coadvisor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="programmes.participant",
                    ),
                ),
                (
                    "partner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_partner",
                        to="programmes.participant",
                    ),
                ),
                (
                    "phase",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pins",
                        to="programmes.phase",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss_as_student",
                        to="programmes.participant",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("phase", "student", "partner"), name="one_pin_per_pair"),
                    models.CheckConstraint(
                        condition=models.Q(("student", models.F("partner")), _negated=True),
                        name="pin_has_two_ends",
                    ),
                ],
            },
        ),
    ]
