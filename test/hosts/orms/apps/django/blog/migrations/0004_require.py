from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0003_rename")]
    operations = [migrations.AddField("Post", "views", models.IntegerField(default=0))]
