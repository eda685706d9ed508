from django.db import migrations, models


def create(model, **fields):
    fields = {"id": models.AutoField(primary_key=True), **fields}
    return migrations.CreateModel(model, list(fields.items()), {"db_table": f"{model.lower()}s"})


class Migration(migrations.Migration):
    operations = [
        create("Post", title=models.CharField(max_length=50), body=models.TextField(null=True)),
        create("Comment", post=models.ForeignKey("Post", models.CASCADE), text=models.TextField()),
        create("Tag", name=models.CharField(max_length=50), deleted_at=models.TextField(null=True)),
    ]
