from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0001_create")]
    operations = [migrations.AddField("Post", "stars", models.IntegerField(null=True))]
