// Written by `npm run yang:compile`. Do not edit.

export type Statistics = {
  "discontinuity-time"?: string;
  "in-octets"?: string;
  "in-unicast-pkts"?: string;
  "in-broadcast-pkts"?: string;
  "in-multicast-pkts"?: string;
  "in-discards"?: number;
  "in-errors"?: number;
  "in-unknown-protos"?: number;
  "out-octets"?: string;
  "out-unicast-pkts"?: string;
  "out-broadcast-pkts"?: string;
  "out-multicast-pkts"?: string;
  "out-discards"?: number;
  "out-errors"?: number;
};

export type Address = {
  "ip": string;
  "prefix-length"?: number;
  "netmask"?: string;
  "origin"?: "other" | "static" | "dhcp" | "link-layer" | "random";
};

export type Neighbor = {
  "ip": string;
  "link-layer-address": string;
  "origin"?: "other" | "static" | "dynamic";
};

export type Ipv4 = {
  "enabled"?: boolean;
  "forwarding"?: boolean;
  "mtu"?: number;
  "address"?: Address[];
  "neighbor"?: Neighbor[];
  "ietf-network-instance:bind-ni-name"?: string;
};

export type Ipv6Address = {
  "ip": string;
  "prefix-length": number;
  "origin"?: "other" | "static" | "dhcp" | "link-layer" | "random";
  "status"?: "preferred" | "deprecated" | "invalid" | "inaccessible" | "unknown" | "tentative" | "duplicate" | "optimistic";
};

export type Ipv6Neighbor = {
  "ip": string;
  "link-layer-address": string;
  "origin"?: "other" | "static" | "dynamic";
  "is-router"?: [null];
  "state"?: "incomplete" | "reachable" | "stale" | "delay" | "probe";
};

export type Autoconf = {
  "create-global-addresses"?: boolean;
  "create-temporary-addresses"?: boolean;
  "temporary-valid-lifetime"?: number;
  "temporary-preferred-lifetime"?: number;
};

export type Ipv6 = {
  "enabled"?: boolean;
  "forwarding"?: boolean;
  "mtu"?: number;
  "address"?: Ipv6Address[];
  "neighbor"?: Ipv6Neighbor[];
  "dup-addr-detect-transmits"?: number;
  "autoconf"?: Autoconf;
  "ietf-network-instance:bind-ni-name"?: string;
};

export type PriorityRegeneration = {
  "priority0"?: number;
  "priority1"?: number;
  "priority2"?: number;
  "priority3"?: number;
  "priority4"?: number;
  "priority5"?: number;
  "priority6"?: number;
  "priority7"?: number;
};

export type PriorityMap = {
  "priority-code-point": number;
  "priority"?: number;
  "drop-eligible"?: boolean;
};

export type PcpDecodingMap = {
  "pcp": "8P0D" | "7P1D" | "6P2D" | "5P3D";
  "priority-map"?: PriorityMap[];
};

export type PcpDecodingTable = {
  "pcp-decoding-map"?: PcpDecodingMap[];
};

export type PcpEncodingMapPriorityMap = {
  "priority": number;
  "dei": boolean;
  "priority-code-point"?: number;
};

export type PcpEncodingMap = {
  "pcp": "8P0D" | "7P1D" | "6P2D" | "5P3D";
  "priority-map"?: PcpEncodingMapPriorityMap[];
};

export type PcpEncodingTable = {
  "pcp-encoding-map"?: PcpEncodingMap[];
};

export type AvailableTrafficClass = {
  "num-traffic-class": number;
  "traffic-class"?: number;
};

export type TrafficClassMap = {
  "priority": number;
  "available-traffic-class"?: AvailableTrafficClass[];
};

export type TrafficClassTable = {
  "number-of-traffic-classes"?: number;
  "priority0"?: number;
  "priority1"?: number;
  "priority2"?: number;
  "priority3"?: number;
  "priority4"?: number;
  "priority5"?: number;
  "priority6"?: number;
  "priority7"?: number;
};

export type TrafficClass = {
  "traffic-class-map"?: TrafficClassMap[];
  "traffic-class-table"?: TrafficClassTable;
};

export type TransmissionSelectionAlgorithmMap = {
  "traffic-class": number;
  "transmission-selection-algorithm"?: string;
};

export type TransmissionSelectionAlgorithmTable = {
  "transmission-selection-algorithm-map"?: TransmissionSelectionAlgorithmMap[];
};

export type ProtocolGroupVidSet = {
  "group-id": number;
  "vid"?: Array<number>;
};

export type BridgePortStatistics = {
  "delay-exceeded-discards"?: string;
  "mtu-exceeded-discards"?: string;
  "frame-rx"?: string;
  "octets-rx"?: string;
  "frame-tx"?: string;
  "octets-tx"?: string;
  "discard-inbound"?: string;
  "forward-outbound"?: string;
  "discard-lack-of-buffers"?: string;
  "discard-transit-delay-exceeded"?: string;
  "discard-on-error"?: string;
  "discard-on-ingress-filtering"?: string;
};

export type VidTranslations = {
  "local-vid": number;
  "relay-vid"?: number;
};

export type EgressVidTranslations = {
  "relay-vid": number;
  "local-vid"?: number;
};

export type BridgePort = {
  "bridge-name"?: string;
  "component-name"?: string;
  "port-type"?: string;
  "pvid"?: number;
  "default-priority"?: number;
  "priority-regeneration"?: PriorityRegeneration;
  "pcp-selection"?: "8P0D" | "7P1D" | "6P2D" | "5P3D";
  "pcp-decoding-table"?: PcpDecodingTable;
  "pcp-encoding-table"?: PcpEncodingTable;
  "use-dei"?: boolean;
  "drop-encoding"?: boolean;
  "service-access-priority-selection"?: boolean;
  "service-access-priority"?: PriorityRegeneration;
  "traffic-class"?: TrafficClass;
  "transmission-selection-algorithm-table"?: TransmissionSelectionAlgorithmTable;
  "acceptable-frame"?: "admit-only-VLAN-tagged-frames" | "admit-only-untagged-and-priority-tagged" | "admit-all-frames";
  "enable-ingress-filtering"?: boolean;
  "enable-restricted-vlan-registration"?: boolean;
  "enable-vid-translation-table"?: boolean;
  "enable-egress-vid-translation-table"?: boolean;
  "protocol-group-vid-set"?: ProtocolGroupVidSet[];
  "admin-point-to-point"?: "force-true" | "force-false" | "auto";
  "protocol-based-vlan-classification"?: boolean;
  "max-vid-set-entries"?: number;
  "port-number"?: number;
  "address"?: string;
  "capabilities"?: string;
  "type-capabilties"?: string;
  "external"?: boolean;
  "oper-point-to-point"?: boolean;
  "media-dependent-overhead"?: number;
  "statistics"?: BridgePortStatistics;
  "vid-translations"?: VidTranslations[];
  "egress-vid-translations"?: EgressVidTranslations[];
};

export type Interface = {
  "name": string;
  "description"?: string;
  "type": string;
  "enabled"?: boolean;
  "link-up-down-trap-enable"?: "enabled" | "disabled";
  "admin-status"?: "up" | "down" | "testing";
  "oper-status"?: "up" | "down" | "testing" | "unknown" | "dormant" | "not-present" | "lower-layer-down";
  "last-change"?: string;
  "if-index"?: number;
  "phys-address"?: string;
  "higher-layer-if"?: Array<string>;
  "lower-layer-if"?: Array<string>;
  "speed"?: string;
  "statistics"?: Statistics;
  "ietf-ip:ipv4"?: Ipv4;
  "ietf-ip:ipv6"?: Ipv6;
  "ietf-network-instance:bind-ni-name"?: string;
  "ieee802-dot1q-bridge:bridge-port"?: BridgePort;
};

export type Interfaces = {
  "interface"?: Interface[];
};

export type Ipv4Neighbor = {
  "ip": string;
  "link-layer-address"?: string;
  "origin"?: "other" | "static" | "dynamic";
};

export type InterfaceIpv4 = {
  "forwarding"?: boolean;
  "mtu"?: number;
  "address"?: Address[];
  "neighbor"?: Ipv4Neighbor[];
};

export type InterfaceIpv6Address = {
  "ip": string;
  "prefix-length"?: number;
  "origin"?: "other" | "static" | "dhcp" | "link-layer" | "random";
  "status"?: "preferred" | "deprecated" | "invalid" | "inaccessible" | "unknown" | "tentative" | "duplicate" | "optimistic";
};

export type InterfaceIpv6Neighbor = {
  "ip": string;
  "link-layer-address"?: string;
  "origin"?: "other" | "static" | "dynamic";
  "is-router"?: [null];
  "state"?: "incomplete" | "reachable" | "stale" | "delay" | "probe";
};

export type InterfaceIpv6 = {
  "forwarding"?: boolean;
  "mtu"?: number;
  "address"?: InterfaceIpv6Address[];
  "neighbor"?: InterfaceIpv6Neighbor[];
};

export type InterfacesStateInterface = {
  "name": string;
  "type"?: string;
  "admin-status"?: "up" | "down" | "testing";
  "oper-status"?: "up" | "down" | "testing" | "unknown" | "dormant" | "not-present" | "lower-layer-down";
  "last-change"?: string;
  "if-index"?: number;
  "phys-address"?: string;
  "higher-layer-if"?: Array<string>;
  "lower-layer-if"?: Array<string>;
  "speed"?: string;
  "statistics"?: Statistics;
  "ietf-ip:ipv4"?: InterfaceIpv4;
  "ietf-ip:ipv6"?: InterfaceIpv6;
};

export type InterfacesState = {
  "interface"?: InterfacesStateInterface[];
};

export type RoutingInterfaces = {
  "interface"?: Array<string>;
};

export type StaticRoutes = {
};

export type StaticL2MulticastGroup = {
  "group": string;
  "source-addr": "*" | string;
  "bridge-outgoing-interface"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-outgoing-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-outgoing-pw"?: Array<string>;
};

export type Host = {
  "address": string;
  "filter-mode"?: string;
};

export type Source = {
  "address": "*" | string;
  "bridge-outgoing-interface"?: Array<string>;
  "up-time"?: number;
  "expire"?: number | "infinity" | "not-set";
  "host-count"?: number;
  "last-reporter"?: string;
  "host"?: Host[];
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-outgoing-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-outgoing-pw"?: Array<string>;
};

export type Group = {
  "address": string;
  "mac-address"?: string;
  "expire"?: number | "infinity" | "not-set";
  "up-time"?: number;
  "last-reporter"?: string;
  "source"?: Source[];
};

export type Received = {
  "query-count"?: string;
  "membership-report-v1-count"?: string;
  "membership-report-v2-count"?: string;
  "membership-report-v3-count"?: string;
  "leave-count"?: string;
  "pim-hello-count"?: string;
};

export type InterfaceStatistics = {
  "discontinuity-time"?: string;
  "received"?: Received;
  "sent"?: Received;
};

export type InterfacesInterface = {
  "name": string;
  "statistics"?: InterfaceStatistics;
};

export type IgmpSnoopingInstanceInterfaces = {
  "interface"?: InterfacesInterface[];
};

export type IgmpSnoopingInstance = {
  "l2-service-type"?: string;
  "enabled"?: boolean;
  "forwarding-table-type"?: "mac" | "ip";
  "explicit-tracking"?: boolean;
  "lite-exclude-filter"?: [null];
  "send-query"?: boolean;
  "fast-leave"?: [null];
  "last-member-query-interval"?: number;
  "query-interval"?: number;
  "query-max-response-time"?: number;
  "require-router-alert"?: boolean;
  "robustness-variable"?: number;
  "static-bridge-mrouter-interface"?: Array<string>;
  "igmp-version"?: number;
  "querier-source"?: string;
  "static-l2-multicast-group"?: StaticL2MulticastGroup[];
  "entries-count"?: number;
  "bridge-mrouter-interface"?: Array<string>;
  "group"?: Group[];
  "interfaces"?: IgmpSnoopingInstanceInterfaces;
  "ietf-igmp-mld-snooping-l2vpn:static-l2vpn-mrouter-interface-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:static-l2vpn-mrouter-interface-pw"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-mrouter-interface-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-mrouter-interface-pw"?: Array<string>;
};

export type StatisticsReceived = {
  "query-count"?: string;
  "report-v1-count"?: string;
  "report-v2-count"?: string;
  "done-count"?: string;
  "pim-hello-count"?: string;
};

export type InterfacesInterfaceStatistics = {
  "discontinuity-time"?: string;
  "received"?: StatisticsReceived;
  "sent"?: StatisticsReceived;
};

export type MldSnoopingInstanceInterfacesInterface = {
  "name": string;
  "statistics"?: InterfacesInterfaceStatistics;
};

export type MldSnoopingInstanceInterfaces = {
  "interface"?: MldSnoopingInstanceInterfacesInterface[];
};

export type MldSnoopingInstance = {
  "l2-service-type"?: string;
  "enabled"?: boolean;
  "forwarding-table-type"?: "mac" | "ip";
  "explicit-tracking"?: boolean;
  "lite-exclude-filter"?: [null];
  "send-query"?: boolean;
  "fast-leave"?: [null];
  "last-member-query-interval"?: number;
  "query-interval"?: number;
  "query-max-response-time"?: number;
  "require-router-alert"?: boolean;
  "robustness-variable"?: number;
  "static-bridge-mrouter-interface"?: Array<string>;
  "mld-version"?: number;
  "querier-source"?: string;
  "static-l2-multicast-group"?: StaticL2MulticastGroup[];
  "entries-count"?: number;
  "bridge-mrouter-interface"?: Array<string>;
  "group"?: Group[];
  "interfaces"?: MldSnoopingInstanceInterfaces;
  "ietf-igmp-mld-snooping-l2vpn:static-l2vpn-mrouter-interface-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:static-l2vpn-mrouter-interface-pw"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-mrouter-interface-ac"?: Array<string>;
  "ietf-igmp-mld-snooping-l2vpn:l2vpn-mrouter-interface-pw"?: Array<string>;
};

export type ControlPlaneProtocol = {
  "type": string;
  "name": string;
  "description"?: string;
  "static-routes"?: StaticRoutes;
  "ietf-igmp-mld-snooping:igmp-snooping-instance"?: IgmpSnoopingInstance;
  "ietf-igmp-mld-snooping:mld-snooping-instance"?: MldSnoopingInstance;
};

export type ControlPlaneProtocols = {
  "control-plane-protocol"?: ControlPlaneProtocol[];
};

export type NextHop = {
  "outgoing-interface"?: string;
};

export type NextHopList = {
  "next-hop"?: NextHop[];
};

export type RouteNextHop = {
  "outgoing-interface"?: string;
  "special-next-hop"?: "blackhole" | "unreachable" | "prohibit" | "receive";
  "next-hop-list"?: NextHopList;
};

export type Route = {
  "route-preference"?: number;
  "next-hop"?: RouteNextHop;
  "source-protocol"?: string;
  "active"?: [null];
  "last-updated"?: string;
};

export type Routes = {
  "route"?: Route[];
};

export type Rib = {
  "name": string;
  "address-family": string;
  "default-rib"?: boolean;
  "routes"?: Routes;
  "description"?: string;
};

export type Ribs = {
  "rib"?: Rib[];
};

export type Routing = {
  "router-id"?: string;
  "interfaces"?: RoutingInterfaces;
  "control-plane-protocols"?: ControlPlaneProtocols;
  "ribs"?: Ribs;
};

export type ControlPlaneProtocolsControlPlaneProtocol = {
  "type": string;
  "name": string;
};

export type RoutingStateControlPlaneProtocols = {
  "control-plane-protocol"?: ControlPlaneProtocolsControlPlaneProtocol[];
};

export type RibsRib = {
  "name": string;
  "address-family"?: string;
  "default-rib"?: boolean;
  "routes"?: Routes;
};

export type RoutingStateRibs = {
  "rib"?: RibsRib[];
};

export type RoutingState = {
  "router-id"?: string;
  "interfaces"?: RoutingInterfaces;
  "control-plane-protocols"?: RoutingStateControlPlaneProtocols;
  "ribs"?: RoutingStateRibs;
};

export type VpnTarget = {
  "route-target": string;
  "route-target-type": "import" | "export" | "both";
};

export type RdRt = {
  "route-distinguisher"?: string;
  "vpn-target"?: VpnTarget[];
};

export type BgpParameters = {
  "vpn-id"?: string;
  "rd-rt"?: RdRt;
};

export type BgpSignaling = {
  "site-id"?: number;
  "site-range"?: number;
};

export type Ac = {
  "name": string;
  "state"?: "up" | "down";
};

export type Pw = {
  "name": string;
  "state"?: string;
};

export type PrimaryAc = {
  "name"?: string;
  "state"?: "up" | "down";
};

export type BackupPw = {
  "name": string;
  "state"?: string;
  "precedence"?: number;
};

export type Endpoint = {
  "name": string;
  "ac"?: Ac[];
  "pw"?: Pw[];
  "primary-ac"?: PrimaryAc;
  "primary-pw"?: Pw[];
  "backup-ac"?: PrimaryAc;
  "backup-pw"?: BackupPw[];
  "template"?: string;
  "protection-mode"?: "frr" | "master-slave" | "independent";
  "reroute-mode"?: "immediate" | "delayed" | "never";
  "dual-receive"?: boolean;
  "revert"?: boolean;
  "reroute-delay"?: number;
  "revert-delay"?: number;
  "split-horizon-group"?: string;
};

export type PbbParameters = {
  "i-sid"?: number;
  "backbone-src-mac"?: string;
  "bind-b-component-name"?: string;
  "bind-b-component-type"?: string;
};

export type NetworkInstance = {
  "name": string;
  "enabled"?: boolean;
  "description"?: string;
  "ietf-l2vpn:type"?: string;
  "ietf-l2vpn:mtu"?: number;
  "ietf-l2vpn:mac-aging-timer"?: number;
  "ietf-l2vpn:service-type"?: string;
  "ietf-l2vpn:discovery-type"?: string;
  "ietf-l2vpn:signaling-type"?: string;
  "ietf-l2vpn:bgp-parameters"?: BgpParameters;
  "ietf-l2vpn:bgp-signaling"?: BgpSignaling;
  "ietf-l2vpn:endpoint"?: Endpoint[];
  "ietf-l2vpn:vpws-constraints"?: StaticRoutes;
  "ietf-l2vpn:pbb-parameters"?: PbbParameters;
  "ietf-igmp-mld-snooping-l2vpn:igmp-snooping-instance"?: string;
  "ietf-igmp-mld-snooping-l2vpn:mld-snooping-instance"?: string;
  "vrf-root"?: StaticRoutes;
  "vsi-root"?: StaticRoutes;
  "vv-root"?: StaticRoutes;
};

export type NetworkInstances = {
  "network-instance"?: NetworkInstance[];
};

export type BgpPw = {
  "remote-pe-id"?: string;
};

export type BgpAdPw = {
  "remote-ve-id"?: number;
};

export type Pseudowire = {
  "name": string;
  "state"?: string;
  "template"?: string;
  "mtu"?: number;
  "mac-withdraw"?: boolean;
  "pw-loadbalance"?: "disabled" | "fat-pw" | "entropy";
  "ms-pw-member"?: boolean;
  "cw-negotiation"?: "non-preferred" | "preferred";
  "tunnel-policy"?: string;
  "peer-ip"?: string;
  "pw-id"?: number;
  "group-id"?: number;
  "icb"?: boolean;
  "transmit-label"?: string | number;
  "receive-label"?: string | number;
  "generalized"?: boolean;
  "agi"?: string;
  "saii"?: string;
  "taii"?: string;
  "remote-pe-id"?: string;
  "remote-ve-id"?: number;
  "ietf-l2vpn:bgp-pw"?: BgpPw;
  "ietf-l2vpn:bgp-ad-pw"?: BgpAdPw;
  "ietf-l2vpn:vccv-ability"?: boolean;
  "ietf-l2vpn:request-vlanid"?: number;
  "ietf-l2vpn:vlan-tpid"?: string;
  "ietf-l2vpn:ttl"?: number;
};

export type PwTemplate = {
  "name": string;
  "mtu"?: number;
  "cw-negotiation"?: "non-preferred" | "preferred";
  "tunnel-policy"?: string;
};

export type PwTemplates = {
  "pw-template"?: PwTemplate[];
};

export type Pseudowires = {
  "pseudowire"?: Pseudowire[];
  "pw-templates"?: PwTemplates;
};

export type RedundancyGroupTemplate = {
  "name": string;
  "protection-mode"?: "frr" | "master-slave" | "independent";
  "reroute-mode"?: "immediate" | "delayed" | "never";
  "dual-receive"?: boolean;
  "revert"?: boolean;
  "reroute-delay"?: number;
  "revert-delay"?: number;
};

export type RedundancyGroupTemplates = {
  "redundancy-group-template"?: RedundancyGroupTemplate[];
};

export type L2vpn = {
  "redundancy-group-templates"?: RedundancyGroupTemplates;
};

export type Capabilities = {
  "extended-filtering"?: boolean;
  "traffic-classes"?: boolean;
  "static-entry-individual-port"?: boolean;
  "ivl-capable"?: boolean;
  "svl-capable"?: boolean;
  "hybrid-capable"?: boolean;
  "configurable-pvid-tagging"?: boolean;
  "local-vlan-capable"?: boolean;
};

export type StaticFilteringEntries = {
  "control-element"?: "forward" | "filter" | "forward-filter";
  "connection-identifier"?: number;
};

export type StaticVlanRegistrationEntries = {
  "registrar-admin-control"?: "fixed-new-ignored" | "fixed-new-propagated" | "forbidden" | "normal";
  "vlan-transmitted"?: "tagged" | "untagged";
};

export type MacAddressRegistrationEntries = {
  "control-element"?: "registered" | "not-registered";
};

export type DynamicVlanRegistrationEntries = {
  "control-element"?: "registered";
};

export type DynamicReservationEntries = {
  "control-element"?: "forward" | "filter";
};

export type DynamicFilteringEntries = {
  "control-element"?: "forward";
};

export type PortMap = {
  "port-ref": number;
  "static-filtering-entries"?: StaticFilteringEntries;
  "static-vlan-registration-entries"?: StaticVlanRegistrationEntries;
  "mac-address-registration-entries"?: MacAddressRegistrationEntries;
  "dynamic-vlan-registration-entries"?: DynamicVlanRegistrationEntries;
  "dynamic-reservation-entries"?: DynamicReservationEntries;
  "dynamic-filtering-entries"?: DynamicFilteringEntries;
};

export type FilteringEntry = {
  "database-id": number;
  "address": string;
  "vids": string;
  "entry-type"?: "static" | "dynamic";
  "port-map"?: PortMap[];
  "status"?: "other" | "invalid" | "learned" | "self" | "mgmt";
};

export type VlanRegistrationEntry = {
  "database-id": number;
  "vids": string;
  "entry-type"?: "static" | "dynamic";
  "port-map"?: PortMap[];
};

export type FilteringDatabase = {
  "aging-time"?: number;
  "size"?: number;
  "static-entries"?: number;
  "dynamic-entries"?: number;
  "static-vlan-registration-entries"?: number;
  "dynamic-vlan-registration-entries"?: number;
  "mac-address-registration-entries"?: number;
  "filtering-entry"?: FilteringEntry[];
  "vlan-registration-entry"?: VlanRegistrationEntry[];
};

export type PermanentDatabaseFilteringEntry = {
  "database-id": number;
  "address": string;
  "vids": string;
  "status"?: "other" | "invalid" | "learned" | "self" | "mgmt";
  "port-map"?: PortMap[];
};

export type PermanentDatabase = {
  "size"?: number;
  "static-entries"?: number;
  "static-vlan-registration-entries"?: number;
  "filtering-entry"?: PermanentDatabaseFilteringEntry[];
};

export type Vlan = {
  "vid": number;
  "name"?: string;
  "untagged-ports"?: Array<string>;
  "egress-ports"?: Array<string>;
  "ietf-igmp-mld-snooping:igmp-snooping-instance"?: string;
  "ietf-igmp-mld-snooping:mld-snooping-instance"?: string;
};

export type DsapSsapPairs = {
  "llc-address"?: string;
};

export type ProtocolGroupDatabase = {
  "db-index": number;
  "frame-format-type"?: "Ethernet" | "rfc1042" | "snap8021H" | "snapOther" | "llcOther";
  "ethertype"?: string;
  "protocol-id"?: string;
  "dsap-ssap-pairs"?: DsapSsapPairs;
  "group-id"?: number;
};

export type VidToFidAllocation = {
  "vids": string;
  "fid"?: number;
  "allocation-type"?: "undefined" | "fixed" | "dynamic";
};

export type FidToVidAllocation = {
  "fid": number;
  "allocation-type"?: "undefined" | "fixed" | "dynamic";
  "vid"?: Array<number>;
};

export type VidToFid = {
  "vid": number;
  "fid"?: number;
};

export type BridgeVlan = {
  "version"?: number;
  "max-vids"?: number;
  "override-default-pvid"?: boolean;
  "protocol-template"?: "Ethernet" | "rfc1042" | "snap8021H" | "snapOther" | "llcOther";
  "max-msti"?: number;
  "vlan"?: Vlan[];
  "protocol-group-database"?: ProtocolGroupDatabase[];
  "vid-to-fid-allocation"?: VidToFidAllocation[];
  "fid-to-vid-allocation"?: FidToVidAllocation[];
  "vid-to-fid"?: VidToFid[];
};

export type FidToMstid = {
  "fid": number;
  "mstid"?: number;
};

export type FidToMstidAllocation = {
  "fids": string;
  "mstid"?: number;
};

export type BridgeMst = {
  "mstid"?: Array<number>;
  "fid-to-mstid"?: FidToMstid[];
  "fid-to-mstid-allocation"?: FidToMstidAllocation[];
};

export type Component = {
  "name": string;
  "id"?: number;
  "type": string;
  "address"?: string;
  "traffic-class-enabled"?: boolean;
  "ports"?: number;
  "bridge-port"?: Array<string>;
  "capabilities"?: Capabilities;
  "filtering-database"?: FilteringDatabase;
  "permanent-database"?: PermanentDatabase;
  "bridge-vlan"?: BridgeVlan;
  "bridge-mst"?: BridgeMst;
};

export type Bridge = {
  "name": string;
  "address": string;
  "bridge-type": string;
  "ports"?: number;
  "up-time"?: number;
  "components"?: number;
  "component"?: Component[];
  "ietf-igmp-mld-snooping:igmp-snooping-instance"?: string;
  "ietf-igmp-mld-snooping:mld-snooping-instance"?: string;
};

export type Bridges = {
  "bridge"?: Bridge[];
};

export type Device = {
  "ietf-interfaces:interfaces"?: Interfaces;
  "ietf-interfaces:interfaces-state"?: InterfacesState;
  "ietf-routing:routing"?: Routing;
  "ietf-routing:routing-state"?: RoutingState;
  "ietf-network-instance:network-instances"?: NetworkInstances;
  "ietf-pseudowires:pseudowires"?: Pseudowires;
  "ietf-l2vpn:l2vpn"?: L2vpn;
  "ieee802-dot1q-bridge:bridges"?: Bridges;
};
