"""Orders a line, and prints each site's VLAN and RD. It needs only Python's standard library."""
import json, os, sys, urllib.error, urllib.request

order = {"type": "e-line", "customer": "Acme", "sites": [
    {"id": "lisbon", "element": "192.0.2.11", "port": "xe-0/0/2", "vlan": 120, "bandwidth": "1G"},
    {"id": "madrid", "element": "192.0.2.13", "port": "xe-0/0/2"}]}
url = os.environ.get("WIREBOOK_URL", "http://127.0.0.1:8787") + "/v1/services/acme-backup"
headers = {"Authorization": "Bearer " + os.environ["WIREBOOK_TOKEN"], "User-Agent": "acme-orders"}
request = urllib.request.Request(url, json.dumps(order).encode(), headers, method="PUT")
try:
    service = json.load(urllib.request.urlopen(request))
except urllib.error.HTTPError as error:
    sys.exit(json.load(error)["detail"])
for site in service["sites"]:
    print(site["id"], "VLAN", site["vlan"], "RD", site["rd"])
