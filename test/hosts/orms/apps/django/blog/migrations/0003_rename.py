from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0002_rebuild")]
    operations = [
        migrations.RenameField("Post", "body", "content"),
        migrations.AlterField("Post", "title", models.CharField(max_length=300)),
    ]
