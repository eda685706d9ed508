from django.db import migrations, models

TAG_FIELDS = [
    ("id", models.AutoField(primary_key=True)),
    ("name", models.TextField()),
    ("deleted_at", models.DateTimeField(null=True)),
]


class Migration(migrations.Migration):
    dependencies = [("blog", "0002_add")]
    operations = [
        migrations.AlterField("Post", "body", models.TextField()),
        migrations.CreateModel("Tag", TAG_FIELDS, {"db_table": "tags"}),
    ]
