from django.db import migrations, models


def create(model, **fields):
    fields = {"id": models.AutoField(primary_key=True), **fields}
    return migrations.CreateModel(model, list(fields.items()), {"db_table": f"{model.lower()}s"})


class Migration(migrations.Migration):
    operations = [
        create("Post", title=models.TextField(unique=True), body=models.TextField(null=True)),
        create("Comment", post=models.ForeignKey("Post", models.CASCADE), text=models.TextField()),
    ]
