// The members of a VPN node that the rules across nodes read. An edit that changes none of them cannot change their verdict.
import type { Members } from "../../yang/engine/data.ts";
import { omit, pick, present } from "./inheritance.ts";
import type { L2Node, L3Node } from "./models.ts";

const CIRCUITS = ["ietf-ac-glue:ac-svc-ref", "ietf-ac-glue:ac-ntw-ref"] as const;

export function comparedL2Members(node: L2Node): Members {
  const { "signaling-option": option, "vpn-network-accesses": accesses } = node;
  return present({
    ...pick(node, ["vpn-node-id", "ne-id", "router-id", "role", "bgp-auto-discovery"]),
    ...pick(option, ["mtu-allow-mismatch", "pw-encapsulation-type"]),
    ...pick(accesses, CIRCUITS),
    "ldp-or-l2tp": omit(option?.["ldp-or-l2tp"], ["pw-description", "mac-addr-withdraw"]),
    profiles: node["active-global-parameters-profiles"]?.["global-parameters-profile"]?.map((profile) =>
      pick(profile, ["profile-id", "local-autonomous-system", "svc-mtu"]),
    ),
    accesses: accesses?.["vpn-network-access"]?.map((access) =>
      present({
        ...pick(access, [
          "id",
          "interface-id",
          "active-vpn-node-profile",
          "group",
          "ce-id",
          "remote-ce-id",
          "vpws-service-instance",
          ...CIRCUITS,
        ]),
        mtu: access.service?.mtu,
        ...pick(access.connection, ["encapsulation", "l2-termination-point", "lag-interface"]),
      }),
    ),
  });
}

export function comparedL3Members(node: L3Node): Members {
  const accesses = node["vpn-network-accesses"];
  return present({
    ...pick(node, ["vpn-node-id", "ne-id", "router-id", "groups"]),
    ...pick(accesses, CIRCUITS),
    profiles: node["active-vpn-instance-profiles"]?.["vpn-instance-profile"]?.map((profile) =>
      present({
        ...pick(profile, ["profile-id", "rd", "rd-suffix", "rd-auto", "rd-auto-suffix", "no-rd"]),
        families: profile["address-family"]?.map((family) => pick(family, ["address-family", "vpn-targets"])),
        rp: profile.multicast?.rp,
      }),
    ),
    accesses: accesses?.["vpn-network-access"]?.map((access) =>
      present({
        ...pick(access, [
          "id",
          "interface-id",
          "vpn-instance-profile",
          "vpn-network-access-type",
          "ip-connection",
          ...CIRCUITS,
        ]),
        ...pick(access.connection, [
          "encapsulation",
          "l2-termination-point",
          "l2vpn-id",
          "local-bridge-reference",
          "lag-interface",
          "l2-tunnel-service",
        ]),
      }),
    ),
  });
}
