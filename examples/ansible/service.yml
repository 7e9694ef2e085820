# Keeps one VPLS in Wirebook. Run it again with -e mtu=9000 to change the service, or -e state=absent to delete it.
- name: Manage a VPLS
  hosts: wirebook
  gather_facts: false
  vars:
    state: present
    mtu: 1500
    service: ietf-l2vpn-ntw:l2vpn-ntw/vpn-services/vpn-service=branch-lan
    # restconf_config compares a GET with its content, so it needs the datastore that has no state.
    running: /ds/ietf-datastores:running

  tasks:
    - name: Create or change the service
      when: state == "present"
      ansible.netcommon.restconf_config:
        path: "{{ running }}/{{ service }}"
        method: put
        content: "{{ lookup('template', 'service.yml.j2') | from_yaml | to_json }}"

    - name: Read the RD that Wirebook assigned
      when: state == "present"
      ansible.netcommon.restconf_get:
        path: /data/{{ service }}/global-parameters-profiles/global-parameters-profile=main/rd-auto
      register: rd

    - name: Show it
      when: state == "present"
      ansible.builtin.debug:
        msg: "The RD is {{ rd.response['ietf-l2vpn-ntw:rd-auto']['auto-assigned-rd'] }}"

    - name: Delete the service
      when: state == "absent"
      ansible.netcommon.restconf_config:
        path: "{{ running }}/{{ service }}"
        method: delete
