from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("programmes", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="by_api",
            field=models.BooleanField(default=False, help_text="The import page leaves it alone."),
        ),
    ]
