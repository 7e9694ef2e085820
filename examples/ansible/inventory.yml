all:
  hosts:
    wirebook:
      ansible_host: 127.0.0.1
      ansible_httpapi_port: 8787
      ansible_httpapi_use_ssl: false # true for a deployed Worker, on port 443
      ansible_httpapi_http_agent: ansible-wirebook # Cloudflare may refuse the default, Python-urllib, with error 1010.
      ansible_connection: ansible.netcommon.httpapi
      ansible_network_os: ansible.netcommon.restconf
      ansible_user: ansible # Any name: the token decides the tenant.
      ansible_httpapi_password: "{{ lookup('env', 'TOKEN') }}"
      ansible_httpapi_restconf_root: /restconf
