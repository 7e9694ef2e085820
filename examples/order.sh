#!/bin/sh
# Orders a line, and prints it with its VLANs, RDs and route targets. Running it again changes nothing.
curl -sS --fail-with-body -X PUT "${WIREBOOK_URL:-http://127.0.0.1:8787}/v1/services/acme-backup" \
  -H "Authorization: Bearer ${WIREBOOK_TOKEN:?Set it to your token}" -d '{
  "type": "e-line", "customer": "Acme",
  "sites": [{"id": "lisbon", "element": "192.0.2.11", "port": "xe-0/0/2", "vlan": 120, "bandwidth": "1G"},
            {"id": "madrid", "element": "192.0.2.13", "port": "xe-0/0/2"}]}'
