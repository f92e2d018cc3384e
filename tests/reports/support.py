from django.urls import reverse

from riskmodel.models import Assessment


def download(client, name):
    return client.get(reverse(f"reports:{name}", args=[Assessment.objects.get().id]), follow=True)
