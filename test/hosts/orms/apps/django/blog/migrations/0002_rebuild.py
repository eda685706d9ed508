from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("blog", "0001_create")]
    operations = [
        migrations.AlterField("Post", "title", models.CharField(max_length=200)),
        migrations.AddField("Comment", "score", models.IntegerField(null=True)),
        migrations.AlterField("Tag", "name", models.CharField(max_length=200)),
    ]
