// Written by `npm run yang:compile`. Do not edit.

export type EsiAuto = {
  "esi-pool-name"?: string;
  "auto"?: [null];
  "auto-ethernet-segment-identifier"?: string;
};

export type DfElection = {
  "df-election-method"?: string;
  "revertive"?: boolean;
  "election-wait-time"?: number;
};

export type Pbb = {
  "backbone-src-mac"?: string;
};

export type Member = {
  "ne-id": string;
  "interface-id": string;
};

export type EthernetSegment = {
  "name": string;
  "esi-type"?: string;
  "ethernet-segment-identifier"?: string;
  "esi-auto"?: EsiAuto;
  "esi-redundancy-mode"?: string;
  "df-election"?: DfElection;
  "split-horizon-filtering"?: boolean;
  "pbb"?: Pbb;
  "member"?: Member[];
};

export type EthernetSegments = {
  "ethernet-segment"?: EthernetSegment[];
};

export type ExternalConnectivityIdentifier = {
  "id": string;
};

export type ValidProviderIdentifiers = {
  "external-connectivity-identifier"?: ExternalConnectivityIdentifier[];
  "encryption-profile-identifier"?: ExternalConnectivityIdentifier[];
  "qos-profile-identifier"?: ExternalConnectivityIdentifier[];
  "bfd-profile-identifier"?: ExternalConnectivityIdentifier[];
  "forwarding-profile-identifier"?: ExternalConnectivityIdentifier[];
  "routing-profile-identifier"?: ExternalConnectivityIdentifier[];
};

export type VpnProfiles = {
  "valid-provider-identifiers"?: ValidProviderIdentifiers;
};

export type RdAuto = {
  "rd-pool-name"?: string;
  "auto"?: [null];
  "auto-assigned-rd"?: string;
};

export type RdAutoSuffix = {
  "rd-pool-name"?: string;
  "auto"?: [null];
  "auto-assigned-rd-suffix"?: number;
};

export type RouteTargets = {
  "route-target": string;
};

export type VpnTarget = {
  "id": number;
  "route-targets"?: RouteTargets[];
  "route-target-type": "import" | "export" | "both";
};

export type VpnPolicies = {
  "import-policy"?: string;
  "export-policy"?: string;
};

export type MacAddrLimit = {
  "limit-number"?: number;
  "time-interval"?: number;
  "action"?: string;
};

export type MacLoopPrevention = {
  "window"?: number;
  "frequency"?: number;
  "retry-timer"?: number;
  "protection-type"?: string;
};

export type MacPolicies = {
  "mac-addr-limit"?: MacAddrLimit;
  "mac-loop-prevention"?: MacLoopPrevention;
};

export type CustomerTreeFlavors = {
  "tree-flavor"?: Array<string>;
};

export type Multicast = {
  "enabled"?: boolean;
  "customer-tree-flavors"?: CustomerTreeFlavors;
};

export type RtAuto = {
  "rt-pool-name"?: string;
  "auto"?: [null];
  "auto-assigned-rt"?: string;
  "auto-assigned-spoke-rt"?: string;
};

export type GlobalParametersProfile = {
  "profile-id": string;
  "rd"?: string;
  "rd-suffix"?: number;
  "rd-auto"?: RdAuto;
  "rd-auto-suffix"?: RdAutoSuffix;
  "no-rd"?: [null];
  "vpn-target"?: VpnTarget[];
  "vpn-policies"?: VpnPolicies;
  "local-autonomous-system"?: number;
  "svc-mtu"?: number;
  "ce-vlan-preservation"?: boolean;
  "ce-vlan-cos-preservation"?: boolean;
  "control-word-negotiation"?: boolean;
  "mac-policies"?: MacPolicies;
  "multicast"?: Multicast;
  "wirebook-allocation:rt-auto"?: RtAuto;
};

export type GlobalParametersProfiles = {
  "global-parameters-profile"?: GlobalParametersProfile[];
};

export type UnderlayTransport = {
  "transport-instance-id"?: string;
  "instance-type"?: string;
  "protocol"?: Array<string>;
};

export type AdminStatus = {
  "status"?: string;
  "last-change"?: string;
};

export type Status = {
  "admin-status"?: AdminStatus;
  "oper-status"?: AdminStatus;
};

export type ActiveGlobalParametersProfilesGlobalParametersProfile = {
  "profile-id": string;
  "local-autonomous-system"?: number;
  "svc-mtu"?: number;
  "ce-vlan-preservation"?: boolean;
  "ce-vlan-cos-preservation"?: boolean;
  "control-word-negotiation"?: boolean;
  "mac-policies"?: MacPolicies;
  "multicast"?: Multicast;
};

export type ActiveGlobalParametersProfiles = {
  "global-parameters-profile"?: ActiveGlobalParametersProfilesGlobalParametersProfile[];
};

export type BgpAutoDiscovery = {
  "vpn-id"?: string;
  "evpn-type"?: string;
  "auto-rt-enable"?: boolean;
  "auto-route-target"?: string;
  "rd"?: string;
  "rd-suffix"?: number;
  "rd-auto"?: RdAuto;
  "rd-auto-suffix"?: RdAutoSuffix;
  "no-rd"?: [null];
  "vpn-target"?: VpnTarget[];
  "vpn-policies"?: VpnPolicies;
};

export type VplsInstance = {
  "vpls-edge-id"?: number;
  "vpls-edge-id-range"?: number;
};

export type ArpProxy = {
  "enable"?: boolean;
  "arp-suppression"?: boolean;
  "ip-mobility-threshold"?: number;
  "duplicate-ip-detection-interval"?: number;
};

export type NdProxy = {
  "enable"?: boolean;
  "nd-suppression"?: boolean;
  "ip-mobility-threshold"?: number;
  "duplicate-ip-detection-interval"?: number;
};

export type BumManagement = {
  "discard-broadcast"?: boolean;
  "discard-unknown-multicast"?: boolean;
  "discard-unknown-unicast"?: boolean;
};

export type EvpnPolicies = {
  "mac-learning-mode"?: string;
  "ingress-replication"?: boolean;
  "p2mp-replication"?: boolean;
  "arp-proxy"?: ArpProxy;
  "nd-proxy"?: NdProxy;
  "underlay-multicast"?: boolean;
  "flood-unknown-unicast-suppression"?: boolean;
  "vpws-vlan-aware"?: boolean;
  "bum-management"?: BumManagement;
  "pbb"?: Pbb;
};

export type RemoteTargets = {
  "taii": number;
  "peer-addr"?: string;
};

export type PwPeerList = {
  "peer-addr": string;
  "vc-id": string;
  "pw-priority"?: number;
};

export type Qinq = {
  "s-tag": number;
  "c-tag": number;
};

export type LdpOrL2tp = {
  "agi"?: string;
  "saii"?: number;
  "remote-targets"?: RemoteTargets[];
  "t-ldp-pw-type"?: string;
  "pw-type"?: string;
  "pw-description"?: string;
  "mac-addr-withdraw"?: boolean;
  "pw-peer-list"?: PwPeerList[];
  "qinq"?: Qinq;
  "router-id"?: string;
  "pseudowire-type"?: string;
};

export type SignalingOption = {
  "advertise-mtu"?: boolean;
  "mtu-allow-mismatch"?: boolean;
  "signaling-type"?: string;
  "ce-range"?: number;
  "pw-encapsulation-type"?: string;
  "vpls-instance"?: VplsInstance;
  "evpn-type"?: string;
  "service-interface-type"?: string;
  "evpn-policies"?: EvpnPolicies;
  "ldp-or-l2tp"?: LdpOrL2tp;
};

export type TagOperations = {
  "pop"?: [null];
  "push"?: [null];
  "translate"?: [null];
  "tag-1"?: number;
  "tag-1-type"?: string;
  "tag-2"?: number;
  "tag-2-type"?: string;
};

export type Dot1q = {
  "tag-type"?: string;
  "cvlan-id"?: number;
  "tag-operations"?: TagOperations;
};

export type PriorityTagged = {
  "tag-type"?: string;
};

export type QinqTagOperations = {
  "pop"?: number;
  "push"?: [null];
  "translate"?: number;
  "tag-1"?: number;
  "tag-1-type"?: string;
  "tag-2"?: number;
  "tag-2-type"?: string;
};

export type EncapsulationQinq = {
  "tag-type"?: string;
  "svlan-id": number;
  "cvlan-id": number;
  "tag-operations"?: QinqTagOperations;
};

export type Encapsulation = {
  "encap-type"?: string;
  "dot1q"?: Dot1q;
  "priority-tagged"?: PriorityTagged;
  "qinq"?: EncapsulationQinq;
};

export type Oam8023ahLink = {
  "enable"?: boolean;
};

export type MemberLink = {
  "name": string;
  "speed"?: number;
  "mode"?: string;
  "link-mtu"?: number;
  "oam-802.3ah-link"?: Oam8023ahLink;
};

export type MemberLinkList = {
  "member-link"?: MemberLink[];
};

export type Lacp = {
  "lacp-state"?: boolean;
  "mode"?: string;
  "speed"?: number;
  "mini-link-num"?: number;
  "system-id"?: string;
  "admin-key"?: number;
  "system-priority"?: number;
  "member-link-list"?: MemberLinkList;
  "flow-control"?: boolean;
  "lldp"?: boolean;
};

export type SplitHorizon = {
  "group-name"?: string;
};

export type LagInterface = {
  "lag-interface-id"?: string;
  "lacp"?: Lacp;
  "split-horizon"?: SplitHorizon;
};

export type Connection = {
  "l2-termination-point"?: string;
  "local-bridge-reference"?: string;
  "bearer-reference"?: string;
  "encapsulation"?: Encapsulation;
  "lag-interface"?: LagInterface;
};

export type VpnNetworkAccessVplsInstance = {
  "vpls-edge-id"?: number;
};

export type LocalVsiAuto = {
  "vsi-pool-name"?: string;
  "auto"?: [null];
  "auto-local-vsi"?: number;
};

export type RemoteVsiAuto = {
  "vsi-pool-name"?: string;
  "auto"?: [null];
  "auto-remote-vsi"?: number;
};

export type VpwsServiceInstance = {
  "local-vpws-service-instance"?: number;
  "local-vsi-auto"?: LocalVsiAuto;
  "remote-vpws-service-instance"?: number;
  "remote-vsi-auto"?: RemoteVsiAuto;
};

export type Group = {
  "group-id": string;
  "precedence"?: string;
  "ethernet-segment-identifier"?: string;
};

export type N2UniC = {
  "maid": string;
  "mep-id"?: number;
  "mep-level"?: number;
  "mep-up-down"?: "up" | "down";
  "remote-mep-id"?: number;
  "cos-for-cfm-pdus"?: number;
  "ccm-interval"?: number;
  "ccm-holdtime"?: number;
  "ccm-p-bits-pri"?: number;
};

export type Cfm8021Ag = {
  "n2-uni-c"?: N2UniC[];
  "n2-uni-n"?: N2UniC[];
};

export type DelayMeasurement = {
  "enable-dm"?: boolean;
  "two-way"?: boolean;
};

export type Y1731 = {
  "maid": string;
  "mep-id"?: number;
  "pm-type"?: string;
  "remote-mep-id"?: number;
  "message-period"?: number;
  "measurement-interval"?: number;
  "cos"?: number;
  "loss-measurement"?: boolean;
  "synthetic-loss-measurement"?: boolean;
  "delay-measurement"?: DelayMeasurement;
  "frame-size"?: number;
  "session-type"?: "proactive" | "on-demand";
};

export type EthernetServiceOam = {
  "md-name"?: string;
  "md-level"?: number;
  "cfm-802.1-ag"?: Cfm8021Ag;
  "y-1731"?: Y1731[];
};

export type Cos = {
  "cos-id": number;
  "cir"?: string;
  "cbs"?: string;
  "eir"?: string;
  "ebs"?: string;
  "pir"?: string;
  "pbs"?: string;
};

export type PeToCeBandwidth = {
  "bw-type": string;
  "cos"?: Cos[];
  "cir"?: string;
  "cbs"?: string;
  "eir"?: string;
  "ebs"?: string;
  "pir"?: string;
  "pbs"?: string;
};

export type SvcPeToCeBandwidth = {
  "pe-to-ce-bandwidth"?: PeToCeBandwidth[];
};

export type SvcCeToPeBandwidth = {
  "ce-to-pe-bandwidth"?: PeToCeBandwidth[];
};

export type MatchFlow = {
  "dscp"?: number;
  "dot1q"?: number;
  "pcp"?: number;
  "src-mac-address"?: string;
  "dst-mac-address"?: string;
  "color-type"?: string;
  "any"?: [null];
};

export type Rule = {
  "id": string;
  "match-flow"?: MatchFlow;
  "match-application"?: string;
  "target-class-id"?: string;
};

export type QosClassificationPolicy = {
  "rule"?: Rule[];
};

export type QosProfile = {
  "profile": string;
  "direction"?: string;
};

export type QosQosProfile = {
  "qos-profile"?: QosProfile[];
};

export type Qos = {
  "qos-classification-policy"?: QosClassificationPolicy;
  "qos-profile"?: QosQosProfile;
};

export type AccessControlList = {
  "name": string;
  "src-mac-address"?: Array<string>;
  "src-mac-address-mask"?: Array<string>;
  "dst-mac-address"?: Array<string>;
  "dst-mac-address-mask"?: Array<string>;
  "action"?: string;
  "rate-limit"?: string;
};

export type ServiceMacPolicies = {
  "access-control-list"?: AccessControlList[];
  "mac-loop-prevention"?: MacLoopPrevention;
  "mac-addr-limit"?: MacAddrLimit;
};

export type MulticastGpAddressMapping = {
  "id": number;
  "vlan-id": number;
  "mac-gp-address": string;
  "port-lag-number"?: number;
};

export type BroadcastUnknownUnicastMulticast = {
  "multicast-site-type"?: "receiver-only" | "source-only" | "source-receiver";
  "multicast-gp-address-mapping"?: MulticastGpAddressMapping[];
  "bum-overall-rate"?: string;
};

export type Service = {
  "mtu"?: number;
  "svc-pe-to-ce-bandwidth"?: SvcPeToCeBandwidth;
  "svc-ce-to-pe-bandwidth"?: SvcCeToPeBandwidth;
  "qos"?: Qos;
  "mac-policies"?: ServiceMacPolicies;
  "broadcast-unknown-unicast-multicast"?: BroadcastUnknownUnicastMulticast;
};

export type AcNtwRef = {
  "ac-ref"?: string;
  "node-ref"?: string;
  "network-ref"?: string;
};

export type VpnNetworkAccess = {
  "id": string;
  "description"?: string;
  "interface-id"?: string;
  "active-vpn-node-profile"?: string;
  "status"?: Status;
  "connection"?: Connection;
  "ce-id"?: number;
  "remote-ce-id"?: number;
  "vpls-instance"?: VpnNetworkAccessVplsInstance;
  "df-preference"?: number;
  "vpws-service-instance"?: VpwsServiceInstance;
  "group"?: Group[];
  "ethernet-service-oam"?: EthernetServiceOam;
  "service"?: Service;
  "ietf-ac-glue:ac-svc-ref"?: string;
  "ietf-ac-glue:ac-ntw-ref"?: AcNtwRef;
  "wirebook-allocation:site-position"?: number;
};

export type VpnNetworkAccessesAcNtwRef = {
  "ac-ref": string;
  "node-ref"?: string;
  "network-ref"?: string;
};

export type VpnNetworkAccesses = {
  "vpn-network-access"?: VpnNetworkAccess[];
  "ietf-ac-glue:ac-svc-ref"?: Array<string>;
  "ietf-ac-glue:ac-ntw-ref"?: VpnNetworkAccessesAcNtwRef[];
};

export type OwnRd = {
  "auto-assigned-rd"?: string;
  "auto-assigned-rd-suffix"?: number;
  "rd-base"?: string;
};

export type StaticMrouterPseudowire = {
  "peer-addr": string;
  "vc-id": string;
};

export type StaticGroup = {
  "group": string;
  "source-addr": "*" | string;
  "outgoing-access"?: Array<string>;
  "outgoing-pseudowire"?: StaticMrouterPseudowire[];
  "outgoing-bgp-pseudowire"?: Array<string>;
};

export type Source = {
  "address": string;
  "outgoing-access"?: Array<string>;
  "outgoing-pseudowire"?: Array<string>;
};

export type LearnedGroup = {
  "address": string;
  "source"?: Source[];
};

export type Learned = {
  "mrouter-access"?: Array<string>;
  "mrouter-pseudowire"?: Array<string>;
  "group"?: LearnedGroup[];
};

export type IgmpSnooping = {
  "static-mrouter-access"?: Array<string>;
  "static-mrouter-pseudowire"?: StaticMrouterPseudowire[];
  "static-mrouter-bgp-pseudowire"?: Array<string>;
  "static-group"?: StaticGroup[];
  "learned"?: Learned;
};

export type VpnNode = {
  "vpn-node-id": string;
  "description"?: string;
  "ne-id"?: string;
  "role"?: string;
  "router-id"?: string;
  "active-global-parameters-profiles"?: ActiveGlobalParametersProfiles;
  "status"?: Status;
  "bgp-auto-discovery"?: BgpAutoDiscovery;
  "signaling-option"?: SignalingOption;
  "vpn-network-accesses"?: VpnNetworkAccesses;
  "wirebook-allocation:own-rd"?: OwnRd;
  "wirebook-allocation:first-profile"?: string;
  "wirebook-snooping:igmp-snooping"?: IgmpSnooping;
  "wirebook-snooping:mld-snooping"?: IgmpSnooping;
};

export type VpnNodes = {
  "vpn-node"?: VpnNode[];
};

export type EviAuto = {
  "auto"?: [null];
  "auto-assigned-evi"?: number;
};

export type VniAuto = {
  "vni-pool-name"?: string;
  "auto"?: [null];
  "auto-assigned-vni"?: number;
};

export type VpnServiceIgmpSnooping = {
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
  "igmp-version"?: number;
  "querier-source"?: string;
};

export type MldSnooping = {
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
  "mld-version"?: number;
  "querier-source"?: string;
};

export type VpnService = {
  "vpn-id": string;
  "vpn-name"?: string;
  "vpn-description"?: string;
  "customer-name"?: string;
  "parent-service-id"?: string;
  "vpn-type"?: string;
  "vpn-service-topology"?: string;
  "bgp-ad-enabled"?: boolean;
  "signaling-type"?: string;
  "global-parameters-profiles"?: GlobalParametersProfiles;
  "underlay-transport"?: UnderlayTransport;
  "status"?: Status;
  "vpn-nodes"?: VpnNodes;
  "wirebook-allocation:evi"?: number;
  "wirebook-allocation:evi-auto"?: EviAuto;
  "wirebook-allocation:vni"?: number;
  "wirebook-allocation:vni-auto"?: VniAuto;
  "wirebook-snooping:igmp-snooping"?: VpnServiceIgmpSnooping;
  "wirebook-snooping:mld-snooping"?: MldSnooping;
};

export type VpnServices = {
  "vpn-service"?: VpnService[];
};

export type L2vpnNtw = {
  "vpn-profiles"?: VpnProfiles;
  "vpn-services"?: VpnServices;
};

export type VpnTargets = {
  "vpn-target"?: VpnTarget[];
  "vpn-policies"?: VpnPolicies;
};

export type MaximumRoutes = {
  "protocol": string;
  "maximum-routes"?: number;
};

export type AddressFamily = {
  "address-family": string;
  "vpn-targets"?: VpnTargets;
  "maximum-routes"?: MaximumRoutes[];
};

export type Anycast = {
  "local-address"?: string;
  "rp-set-address"?: Array<string>;
};

export type ProviderManaged = {
  "enabled"?: boolean;
  "rp-redundancy"?: boolean;
  "optimal-traffic-delivery"?: boolean;
  "anycast"?: Anycast;
};

export type GroupsGroup = {
  "id": number;
  "group-address"?: string;
  "group-start"?: string;
  "group-end"?: string;
};

export type Groups = {
  "group"?: GroupsGroup[];
};

export type RpGroupMapping = {
  "id": number;
  "provider-managed"?: ProviderManaged;
  "rp-address"?: string;
  "groups"?: Groups;
};

export type RpGroupMappings = {
  "rp-group-mapping"?: RpGroupMapping[];
};

export type BsrCandidates = {
  "bsr-candidate-address"?: Array<string>;
};

export type RpDiscovery = {
  "rp-discovery-type"?: string;
  "bsr-candidates"?: BsrCandidates;
};

export type Rp = {
  "rp-group-mappings"?: RpGroupMappings;
  "rp-discovery"?: RpDiscovery;
};

export type IgmpStaticGroup = {
  "group-addr": string;
  "source-addr"?: "*" | string;
};

export type Igmp = {
  "static-group"?: IgmpStaticGroup[];
  "max-groups"?: number;
  "max-entries"?: number;
  "version"?: string;
};

export type Pim = {
  "hello-interval"?: number | "infinity" | "not-set";
  "dr-priority"?: number;
};

export type VpnInstanceProfileMulticast = {
  "tree-flavor"?: string;
  "rp"?: Rp;
  "igmp"?: Igmp;
  "mld"?: Igmp;
  "pim"?: Pim;
};

export type VpnInstanceProfile = {
  "profile-id": string;
  "role"?: string;
  "local-as"?: number;
  "rd"?: string;
  "rd-suffix"?: number;
  "rd-auto"?: RdAuto;
  "rd-auto-suffix"?: RdAutoSuffix;
  "no-rd"?: [null];
  "address-family"?: AddressFamily[];
  "multicast"?: VpnInstanceProfileMulticast;
  "wirebook-allocation:rt-auto"?: RtAuto;
};

export type VpnInstanceProfiles = {
  "vpn-instance-profile"?: VpnInstanceProfile[];
};

export type ExternalConnectivity = {
  "profile-name"?: string;
};

export type RouterId = {
  "address-family": string;
  "router-id"?: string;
};

export type ActiveVpnInstanceProfilesVpnInstanceProfile = {
  "profile-id": string;
  "router-id"?: RouterId[];
  "local-as"?: number;
  "rd"?: string;
  "rd-suffix"?: number;
  "rd-auto"?: RdAuto;
  "rd-auto-suffix"?: RdAutoSuffix;
  "no-rd"?: [null];
  "address-family"?: AddressFamily[];
  "multicast"?: VpnInstanceProfileMulticast;
  "wirebook-allocation:own-rd"?: OwnRd;
};

export type ActiveVpnInstanceProfiles = {
  "vpn-instance-profile"?: ActiveVpnInstanceProfilesVpnInstanceProfile[];
};

export type Msdp = {
  "peer"?: string;
  "local-address"?: string;
  "status"?: Status;
};

export type VpnNodeGroupsGroup = {
  "group-id": string;
};

export type VpnNodeGroups = {
  "group"?: VpnNodeGroupsGroup[];
};

export type EncapsulationDot1q = {
  "tag-type"?: string;
  "cvlan-id"?: number;
};

export type ConnectionEncapsulationQinq = {
  "tag-type"?: string;
  "svlan-id": number;
  "cvlan-id": number;
};

export type ConnectionEncapsulation = {
  "type"?: string;
  "dot1q"?: EncapsulationDot1q;
  "priority-tagged"?: PriorityTagged;
  "qinq"?: ConnectionEncapsulationQinq;
};

export type Pseudowire = {
  "vcid"?: number;
  "far-end"?: number | string;
};

export type Vpls = {
  "vcid"?: number;
  "far-end"?: Array<number | string>;
};

export type Vxlan = {
  "vni-id": number;
  "peer-mode"?: string;
  "peer-ip-address"?: Array<string>;
};

export type L2TunnelService = {
  "type"?: string;
  "pseudowire"?: Pseudowire;
  "vpls"?: Vpls;
  "vxlan"?: Vxlan;
};

export type MemberLinkListMemberLink = {
  "name": string;
};

export type LagInterfaceMemberLinkList = {
  "member-link"?: MemberLinkListMemberLink[];
};

export type ConnectionLagInterface = {
  "lag-interface-id"?: string;
  "member-link-list"?: LagInterfaceMemberLinkList;
};

export type VpnNetworkAccessConnection = {
  "encapsulation"?: ConnectionEncapsulation;
  "l2-tunnel-service"?: L2TunnelService;
  "l2vpn-id"?: string;
  "l2-termination-point"?: string;
  "local-bridge-reference"?: string;
  "bearer-reference"?: string;
  "lag-interface"?: ConnectionLagInterface;
};

export type AddressPool = {
  "pool-id": string;
  "start-address": string;
  "end-address"?: string;
};

export type CustomerAddresses = {
  "address-pool"?: AddressPool[];
};

export type CustomerDhcpServers = {
  "server-ip-address"?: Array<string>;
};

export type Address = {
  "address-id": string;
  "customer-address"?: string;
};

export type Ipv4 = {
  "local-address"?: string;
  "prefix-length"?: number;
  "address-allocation-type"?: string;
  "dhcp-service-type"?: "server" | "relay";
  "server-ip-address"?: Array<string>;
  "number-of-dynamic-address"?: number;
  "customer-addresses"?: CustomerAddresses;
  "customer-dhcp-servers"?: CustomerDhcpServers;
  "primary-address"?: string;
  "address"?: Address[];
};

export type ProviderDhcp = {
  "dhcp-service-type"?: "server" | "relay";
  "server-ip-address"?: Array<string>;
  "number-of-dynamic-address"?: number;
  "customer-addresses"?: CustomerAddresses;
};

export type Ipv6 = {
  "local-address"?: string;
  "prefix-length"?: number;
  "address-allocation-type"?: string;
  "provider-dhcp"?: ProviderDhcp;
  "customer-dhcp-servers"?: CustomerDhcpServers;
  "primary-address"?: string;
  "address"?: Address[];
};

export type IpConnection = {
  "l3-termination-point"?: string;
  "ipv4"?: Ipv4;
  "ipv6"?: Ipv6;
};

export type RoutingProfiles = {
  "id": string;
  "type"?: string;
};

export type Ipv4LanPrefixes = {
  "lan": string;
  "lan-tag"?: string;
  "next-hop": string;
  "bfd-enable"?: boolean;
  "metric"?: number;
  "preference"?: number;
  "status"?: Status;
};

export type CascadedLanPrefixes = {
  "ipv4-lan-prefixes"?: Ipv4LanPrefixes[];
  "ipv6-lan-prefixes"?: Ipv4LanPrefixes[];
};

export type Static = {
  "cascaded-lan-prefixes"?: CascadedLanPrefixes;
};

export type RedistributeConnected = {
  "address-family": string;
  "enable"?: boolean;
};

export type BgpMaxPrefix = {
  "max-prefix"?: number;
  "warning-threshold"?: string;
  "violate-action"?: "warning" | "discard-extra-paths" | "restart";
  "restart-timer"?: number;
};

export type BgpTimers = {
  "keepalive"?: number;
  "hold-time"?: number;
};

export type KeyingMaterial = {
  "enable-ao"?: boolean;
  "ao-keychain"?: string;
  "md5-keychain"?: string;
  "key-id"?: number;
  "key"?: string;
  "crypto-algorithm"?: string;
  "sa"?: string;
};

export type Authentication = {
  "enable"?: boolean;
  "keying-material"?: KeyingMaterial;
};

export type Bgp = {
  "description"?: string;
  "local-as"?: number;
  "peer-as": number;
  "address-family"?: string;
  "local-address"?: string;
  "neighbor"?: Array<string>;
  "multihop"?: number;
  "as-override"?: boolean;
  "allow-own-as"?: number;
  "prepend-global-as"?: boolean;
  "send-default-route"?: boolean;
  "site-of-origin"?: string;
  "ipv6-site-of-origin"?: string;
  "redistribute-connected"?: RedistributeConnected[];
  "bgp-max-prefix"?: BgpMaxPrefix;
  "bgp-timers"?: BgpTimers;
  "authentication"?: Authentication;
  "status"?: Status;
};

export type ShamLink = {
  "target-site": string;
  "metric"?: number;
};

export type ShamLinks = {
  "sham-link"?: ShamLink[];
};

export type AuthenticationKeyingMaterial = {
  "key-chain"?: string;
  "key-id"?: number;
  "key"?: string;
  "crypto-algorithm"?: string;
  "sa"?: string;
};

export type OspfAuthentication = {
  "enable"?: boolean;
  "keying-material"?: AuthenticationKeyingMaterial;
};

export type Ospf = {
  "address-family"?: string;
  "area-id": string;
  "metric"?: number;
  "sham-links"?: ShamLinks;
  "max-lsa"?: number;
  "authentication"?: OspfAuthentication;
  "status"?: Status;
};

export type IsisAuthenticationKeyingMaterial = {
  "key-chain"?: string;
  "key-id"?: number;
  "key"?: string;
  "crypto-algorithm"?: string;
};

export type IsisAuthentication = {
  "enable"?: boolean;
  "keying-material"?: IsisAuthenticationKeyingMaterial;
};

export type Isis = {
  "address-family"?: string;
  "area-address": string;
  "level"?: string;
  "metric"?: number;
  "mode"?: "active" | "passive";
  "authentication"?: IsisAuthentication;
  "status"?: Status;
};

export type Timers = {
  "update-interval"?: number;
  "invalid-interval"?: number;
  "holddown-interval"?: number;
  "flush-interval"?: number;
};

export type RipAuthenticationKeyingMaterial = {
  "key-chain"?: string;
  "key"?: string;
  "crypto-algorithm"?: string;
};

export type RipAuthentication = {
  "enable"?: boolean;
  "keying-material"?: RipAuthenticationKeyingMaterial;
};

export type Rip = {
  "address-family"?: string;
  "timers"?: Timers;
  "default-metric"?: number;
  "authentication"?: RipAuthentication;
  "status"?: Status;
};

export type Vrrp = {
  "address-family"?: string;
  "vrrp-group"?: number;
  "backup-peer"?: string;
  "virtual-ip-address"?: Array<string>;
  "priority"?: number;
  "ping-reply"?: boolean;
  "status"?: Status;
};

export type RoutingProtocol = {
  "id": string;
  "type"?: string;
  "routing-profiles"?: RoutingProfiles[];
  "static"?: Static;
  "bgp"?: Bgp;
  "ospf"?: Ospf;
  "isis"?: Isis;
  "rip"?: Rip;
  "vrrp"?: Vrrp;
};

export type RoutingProtocols = {
  "routing-protocol"?: RoutingProtocol[];
};

export type BfdAuthentication = {
  "key-chain"?: string;
  "meticulous"?: boolean;
};

export type Bfd = {
  "session-type"?: string;
  "desired-min-tx-interval"?: number;
  "required-min-rx-interval"?: number;
  "local-multiplier"?: number;
  "holdtime"?: number;
  "profile"?: string;
  "authentication"?: BfdAuthentication;
  "status"?: Status;
};

export type Oam = {
  "bfd"?: Bfd;
};

export type Encryption = {
  "enabled"?: boolean;
  "layer"?: "layer2" | "layer3";
};

export type EncryptionProfile = {
  "profile-name"?: string;
  "customer-key-chain"?: string;
};

export type Security = {
  "encryption"?: Encryption;
  "encryption-profile"?: EncryptionProfile;
};

export type RuleIpv4 = {
  "dscp"?: number;
  "ecn"?: number;
  "length"?: number;
  "ttl"?: number;
  "protocol"?: number;
  "ihl"?: number;
  "flags"?: string;
  "offset"?: number;
  "identification"?: number;
  "destination-ipv4-network"?: string;
  "source-ipv4-network"?: string;
};

export type RuleIpv6 = {
  "dscp"?: number;
  "ecn"?: number;
  "length"?: number;
  "ttl"?: number;
  "protocol"?: number;
  "destination-ipv6-network"?: string;
  "source-ipv6-network"?: string;
  "flow-label"?: number;
};

export type SourcePortRangeOrOperator = {
  "lower-port"?: number;
  "upper-port"?: number;
  "operator"?: "lte" | "gte" | "eq" | "neq";
  "port"?: number;
};

export type Tcp = {
  "sequence-number"?: number;
  "acknowledgement-number"?: number;
  "data-offset"?: number;
  "reserved"?: number;
  "flags"?: string;
  "window-size"?: number;
  "urgent-pointer"?: number;
  "options"?: string;
  "source-port-range-or-operator"?: SourcePortRangeOrOperator;
  "destination-port-range-or-operator"?: SourcePortRangeOrOperator;
};

export type Udp = {
  "length"?: number;
  "source-port-range-or-operator"?: SourcePortRangeOrOperator;
  "destination-port-range-or-operator"?: SourcePortRangeOrOperator;
};

export type QosClassificationPolicyRule = {
  "id": string;
  "ipv4"?: RuleIpv4;
  "ipv6"?: RuleIpv6;
  "tcp"?: Tcp;
  "udp"?: Udp;
  "match-application"?: string;
  "target-class-id"?: string;
};

export type QosQosClassificationPolicy = {
  "rule"?: QosClassificationPolicyRule[];
};

export type QosActionRule = {
  "id": string;
  "target-class-id"?: string;
  "inbound-rate-limit"?: string;
  "outbound-rate-limit"?: string;
};

export type QosAction = {
  "rule"?: QosActionRule[];
};

export type ServiceQos = {
  "qos-classification-policy"?: QosQosClassificationPolicy;
  "qos-action"?: QosAction;
  "qos-profile"?: QosQosProfile;
};

export type CarriersCarrier = {
  "signaling-type"?: "ldp" | "bgp";
};

export type AuthProfile = {
  "profile-id"?: string;
};

export type Ntp = {
  "broadcast"?: "client" | "server";
  "auth-profile"?: AuthProfile;
  "status"?: Status;
};

export type MulticastIgmp = {
  "static-group"?: IgmpStaticGroup[];
  "max-groups"?: number;
  "max-entries"?: number;
  "max-group-sources"?: number;
  "version"?: string;
  "status"?: Status;
};

export type MulticastPim = {
  "hello-interval"?: number | "infinity" | "not-set";
  "dr-priority"?: number;
  "status"?: Status;
};

export type ServiceMulticast = {
  "access-type"?: "receiver-only" | "source-only" | "source-receiver";
  "address-family"?: string;
  "protocol-type"?: "host" | "router" | "both";
  "remote-source"?: boolean;
  "igmp"?: MulticastIgmp;
  "mld"?: MulticastIgmp;
  "pim"?: MulticastPim;
};

export type VpnNetworkAccessService = {
  "pe-to-ce-bandwidth"?: string;
  "ce-to-pe-bandwidth"?: string;
  "mtu"?: number;
  "qos"?: ServiceQos;
  "carriers-carrier"?: CarriersCarrier;
  "ntp"?: Ntp;
  "multicast"?: ServiceMulticast;
};

export type VpnNetworkAccessesVpnNetworkAccess = {
  "id": string;
  "interface-id"?: string;
  "description"?: string;
  "vpn-network-access-type"?: string;
  "vpn-instance-profile"?: string;
  "status"?: Status;
  "connection"?: VpnNetworkAccessConnection;
  "ip-connection"?: IpConnection;
  "routing-protocols"?: RoutingProtocols;
  "oam"?: Oam;
  "security"?: Security;
  "service"?: VpnNetworkAccessService;
  "ietf-ac-glue:ac-svc-ref"?: string;
  "ietf-ac-glue:ac-ntw-ref"?: AcNtwRef;
  "wirebook-allocation:site-position"?: number;
};

export type VpnNodeVpnNetworkAccesses = {
  "vpn-network-access"?: VpnNetworkAccessesVpnNetworkAccess[];
  "ietf-ac-glue:ac-svc-ref"?: Array<string>;
  "ietf-ac-glue:ac-ntw-ref"?: VpnNetworkAccessesAcNtwRef[];
};

export type VpnNodesVpnNode = {
  "vpn-node-id": string;
  "description"?: string;
  "ne-id"?: string;
  "local-as"?: number;
  "router-id"?: string;
  "active-vpn-instance-profiles"?: ActiveVpnInstanceProfiles;
  "msdp"?: Msdp;
  "groups"?: VpnNodeGroups;
  "status"?: Status;
  "vpn-network-accesses"?: VpnNodeVpnNetworkAccesses;
  "wirebook-allocation:first-profile"?: string;
};

export type VpnServiceVpnNodes = {
  "vpn-node"?: VpnNodesVpnNode[];
};

export type VpnServicesVpnService = {
  "vpn-id": string;
  "vpn-name"?: string;
  "vpn-description"?: string;
  "customer-name"?: string;
  "parent-service-id"?: string;
  "vpn-type"?: string;
  "vpn-service-topology"?: string;
  "status"?: Status;
  "vpn-instance-profiles"?: VpnInstanceProfiles;
  "underlay-transport"?: UnderlayTransport;
  "external-connectivity"?: ExternalConnectivity;
  "vpn-nodes"?: VpnServiceVpnNodes;
  "wirebook-allocation:vni"?: number;
  "wirebook-allocation:vni-auto"?: VniAuto;
};

export type L3vpnNtwVpnServices = {
  "vpn-service"?: VpnServicesVpnService[];
};

export type L3vpnNtw = {
  "vpn-profiles"?: VpnProfiles;
  "vpn-services"?: L3vpnNtwVpnServices;
};

export type SapNetwork = {
  "service-type"?: Array<string>;
};

export type NetworkTypes = {
  "ietf-sap-ntw:sap-network"?: SapNetwork;
};

export type SupportingNetwork = {
  "network-ref": string;
};

export type SupportingNode = {
  "network-ref": string;
  "node-ref": string;
};

export type Sap = {
  "sap-id": string;
  "description"?: string;
  "parent-termination-point"?: string;
  "attachment-interface"?: string;
  "interface-type"?: string;
  "encapsulation-type"?: string;
  "role"?: string;
  "allows-child-saps"?: boolean;
  "peer-sap-id"?: Array<string>;
  "sap-status"?: AdminStatus;
  "service-status"?: Status;
  "ietf-ac-ntw:ac"?: VpnNetworkAccessesAcNtwRef[];
};

export type NodeService = {
  "service-type": string;
  "sap"?: Sap[];
};

export type Profile = {
  "ac-profile-ref": string;
  "network-ref"?: string;
};

export type ChildRef = {
  "ac-ref"?: Array<string>;
  "node-ref"?: string;
  "network-ref"?: string;
};

export type AcGroup = {
  "group-id": string;
  "precedence"?: string;
};

export type L2ConnectionEncapsulationQinq = {
  "tag-type"?: string;
  "svlan-id"?: number;
  "cvlan-id"?: number;
  "tag-operations"?: QinqTagOperations;
};

export type L2ConnectionEncapsulation = {
  "encap-type"?: string;
  "dot1q"?: Dot1q;
  "priority-tagged"?: PriorityTagged;
  "qinq"?: L2ConnectionEncapsulationQinq;
};

export type L2TunnelServiceVxlan = {
  "vni-id"?: number;
  "peer-mode"?: string;
  "peer-ip-address"?: Array<string>;
};

export type L2ConnectionL2TunnelService = {
  "type"?: string;
  "pseudowire"?: Pseudowire;
  "vpls"?: Vpls;
  "vxlan"?: L2TunnelServiceVxlan;
};

export type L2Connection = {
  "encapsulation"?: L2ConnectionEncapsulation;
  "l2-tunnel-service"?: L2ConnectionL2TunnelService;
  "l2vpn-id"?: string;
  "l2-termination-point"?: string;
  "local-bridge-reference"?: string;
  "bearer-reference"?: string;
  "lag-interface"?: ConnectionLagInterface;
};

export type Ipv4Address = {
  "address-id": string;
  "customer-address"?: string;
  "failure-detection-profile-ref"?: string;
  "network-ref"?: string;
};

export type IpConnectionIpv4 = {
  "local-address"?: string;
  "prefix-length"?: number;
  "address-allocation-type"?: string;
  "number-of-dynamic-address"?: number;
  "customer-addresses"?: CustomerAddresses;
  "dhcp-service-type"?: "server" | "relay";
  "server-ip-address"?: Array<string>;
  "customer-dhcp-servers"?: CustomerDhcpServers;
  "address"?: Ipv4Address[];
};

export type AcIpConnection = {
  "l3-termination-point"?: string;
  "ipv4"?: IpConnectionIpv4;
  "ipv6"?: IpConnectionIpv4;
};

export type RoutingProfile = {
  "routing-profile-ref": string;
  "network-ref"?: string;
  "type"?: string;
};

export type Ipv4LanPrefixBfd = {
  "enabled"?: boolean;
  "failure-detection-profile-ref"?: string;
  "network-ref"?: string;
};

export type Ipv4LanPrefix = {
  "lan": string;
  "lan-tag"?: string;
  "next-hop": string;
  "metric"?: number;
  "bfd"?: Ipv4LanPrefixBfd;
  "preference"?: number;
  "status"?: Status;
};

export type StaticCascadedLanPrefixes = {
  "ipv4-lan-prefix"?: Ipv4LanPrefix[];
  "ipv6-lan-prefix"?: Ipv4LanPrefix[];
};

export type RoutingProtocolStatic = {
  "cascaded-lan-prefixes"?: StaticCascadedLanPrefixes;
};

export type ApplyPolicy = {
  "import-policy"?: Array<string>;
  "default-import-policy"?: "accept-route" | "reject-route";
  "export-policy"?: Array<string>;
  "default-export-policy"?: "accept-route" | "reject-route";
};

export type PeerGroupRedistributeConnected = {
  "address-family": string;
  "enabled"?: boolean;
};

export type PeerGroupAuthenticationKeyingMaterial = {
  "enable-ao"?: boolean;
  "ao-keychain"?: string;
  "md5-keychain"?: string;
  "key-id"?: number;
  "key"?: string;
  "crypto-algorithm"?: string;
};

export type PeerGroupAuthentication = {
  "enabled"?: boolean;
  "keying-material"?: PeerGroupAuthenticationKeyingMaterial;
};

export type PeerGroup = {
  "name": string;
  "local-address"?: string;
  "description"?: string;
  "apply-policy"?: ApplyPolicy;
  "local-as"?: number;
  "peer-as": number;
  "address-family"?: string;
  "role"?: string;
  "multihop"?: number;
  "as-override"?: boolean;
  "allow-own-as"?: number;
  "prepend-global-as"?: boolean;
  "send-default-route"?: boolean;
  "site-of-origin"?: string;
  "ipv6-site-of-origin"?: string;
  "redistribute-connected"?: PeerGroupRedistributeConnected[];
  "bgp-max-prefix"?: BgpMaxPrefix;
  "bgp-timers"?: BgpTimers;
  "authentication"?: PeerGroupAuthentication;
};

export type PeerGroups = {
  "peer-group"?: PeerGroup[];
};

export type Neighbor = {
  "remote-address": string;
  "local-address"?: string;
  "peer-group"?: string;
  "description"?: string;
  "apply-policy"?: ApplyPolicy;
  "local-as"?: number;
  "peer-as": number;
  "address-family"?: string;
  "role"?: string;
  "multihop"?: number;
  "as-override"?: boolean;
  "allow-own-as"?: number;
  "prepend-global-as"?: boolean;
  "send-default-route"?: boolean;
  "site-of-origin"?: string;
  "ipv6-site-of-origin"?: string;
  "redistribute-connected"?: PeerGroupRedistributeConnected[];
  "bgp-max-prefix"?: BgpMaxPrefix;
  "bgp-timers"?: BgpTimers;
  "bfd"?: Ipv4LanPrefixBfd;
  "authentication"?: PeerGroupAuthentication;
  "status"?: Status;
};

export type RoutingProtocolBgp = {
  "peer-groups"?: PeerGroups;
  "neighbor"?: Neighbor[];
};

export type RoutingProtocolOspfAuthentication = {
  "enabled"?: boolean;
  "keying-material"?: IsisAuthenticationKeyingMaterial;
};

export type RoutingProtocolOspf = {
  "address-family"?: string;
  "area-id": string;
  "metric"?: number;
  "sham-links"?: ShamLinks;
  "max-lsa"?: number;
  "passive"?: boolean;
  "authentication"?: RoutingProtocolOspfAuthentication;
  "status"?: Status;
};

export type RoutingProtocolIsis = {
  "address-family"?: string;
  "area-address": string;
  "level"?: string;
  "metric"?: number;
  "passive"?: boolean;
  "authentication"?: RoutingProtocolOspfAuthentication;
  "status"?: Status;
};

export type RoutingProtocolRipAuthentication = {
  "enabled"?: boolean;
  "keying-material"?: RipAuthenticationKeyingMaterial;
};

export type RoutingProtocolRip = {
  "address-family"?: string;
  "timers"?: Timers;
  "default-metric"?: number;
  "authentication"?: RoutingProtocolRipAuthentication;
  "status"?: Status;
};

export type RoutingProtocolsRoutingProtocol = {
  "id": string;
  "type"?: string;
  "routing-profile"?: RoutingProfile[];
  "static"?: RoutingProtocolStatic;
  "bgp"?: RoutingProtocolBgp;
  "ospf"?: RoutingProtocolOspf;
  "isis"?: RoutingProtocolIsis;
  "rip"?: RoutingProtocolRip;
  "vrrp"?: Vrrp;
};

export type AcRoutingProtocols = {
  "routing-protocol"?: RoutingProtocolsRoutingProtocol[];
};

export type Session = {
  "dest-addr": string;
  "source-address"?: string;
  "failure-detection-profile-ref"?: string;
  "network-ref"?: string;
  "session-type"?: string;
  "desired-min-tx-interval"?: number;
  "required-min-rx-interval"?: number;
  "local-multiplier"?: number;
  "holdtime"?: number;
  "authentication"?: BfdAuthentication;
  "status"?: Status;
};

export type OamBfd = {
  "session"?: Session[];
};

export type AcOam = {
  "bfd"?: OamBfd;
};

export type SecurityEncryptionProfile = {
  "encryption-profile-ref"?: string;
  "network-ref"?: string;
  "customer-key-chain"?: string;
};

export type AcSecurity = {
  "encryption"?: Encryption;
  "encryption-profile"?: SecurityEncryptionProfile;
};

export type ServiceSvcPeToCeBandwidth = {
  "bandwidth"?: PeToCeBandwidth[];
};

export type QosProfilesQosProfile = {
  "qos-profile-ref": string;
  "network-ref"?: string;
  "direction"?: string;
};

export type QosProfiles = {
  "qos-profile"?: QosProfilesQosProfile[];
};

export type AcServiceQos = {
  "qos-profiles"?: QosProfiles;
};

export type AclProfile = {
  "forwarding-profile-ref": string;
  "network-ref"?: string;
};

export type AclProfiles = {
  "acl-profile"?: AclProfile[];
};

export type ServiceAccessControlList = {
  "acl-profiles"?: AclProfiles;
};

export type AcService = {
  "mtu"?: number;
  "svc-pe-to-ce-bandwidth"?: ServiceSvcPeToCeBandwidth;
  "svc-ce-to-pe-bandwidth"?: ServiceSvcPeToCeBandwidth;
  "qos"?: AcServiceQos;
  "access-control-list"?: ServiceAccessControlList;
};

export type Ac = {
  "name": string;
  "svc-ref"?: string;
  "profile"?: Profile[];
  "parent-ref"?: AcNtwRef;
  "child-ref"?: ChildRef;
  "peer-sap-id"?: Array<string>;
  "group"?: AcGroup[];
  "status"?: Status;
  "description"?: string;
  "l2-connection"?: L2Connection;
  "ip-connection"?: AcIpConnection;
  "routing-protocols"?: AcRoutingProtocols;
  "oam"?: AcOam;
  "security"?: AcSecurity;
  "service"?: AcService;
};

export type Node = {
  "node-id": string;
  "supporting-node"?: SupportingNode[];
  "ietf-sap-ntw:service"?: NodeService[];
  "ietf-ac-ntw:ac"?: Ac[];
};

export type SpecificProvisioningProfilesValidProviderIdentifiers = {
  "encryption-profile-identifier"?: ExternalConnectivityIdentifier[];
  "qos-profile-identifier"?: ExternalConnectivityIdentifier[];
  "failure-detection-profile-identifier"?: ExternalConnectivityIdentifier[];
  "forwarding-profile-identifier"?: ExternalConnectivityIdentifier[];
  "routing-profile-identifier"?: ExternalConnectivityIdentifier[];
};

export type SpecificProvisioningProfiles = {
  "valid-provider-identifiers"?: SpecificProvisioningProfilesValidProviderIdentifiers;
};

export type PeerGroupsPeerGroup = {
  "name": string;
  "description"?: string;
  "apply-policy"?: ApplyPolicy;
  "local-as"?: number;
  "peer-as": number;
  "address-family"?: string;
  "role"?: string;
  "multihop"?: number;
  "as-override"?: boolean;
  "allow-own-as"?: number;
  "prepend-global-as"?: boolean;
  "send-default-route"?: boolean;
  "site-of-origin"?: string;
  "ipv6-site-of-origin"?: string;
  "redistribute-connected"?: PeerGroupRedistributeConnected[];
  "bgp-max-prefix"?: BgpMaxPrefix;
  "bgp-timers"?: BgpTimers;
};

export type BgpPeerGroups = {
  "peer-group"?: PeerGroupsPeerGroup[];
};

export type RoutingProtocolsRoutingProtocolBgp = {
  "peer-groups"?: BgpPeerGroups;
};

export type RoutingProtocolsRoutingProtocolOspf = {
  "address-family"?: string;
  "area-id": string;
  "metric"?: number;
  "max-lsa"?: number;
  "passive"?: boolean;
};

export type RoutingProtocolsRoutingProtocolIsis = {
  "address-family"?: string;
  "area-address": string;
  "level"?: string;
  "metric"?: number;
  "passive"?: boolean;
};

export type RoutingProtocolsRoutingProtocolRip = {
  "address-family"?: string;
  "timers"?: Timers;
  "default-metric"?: number;
};

export type RoutingProtocolVrrp = {
  "address-family"?: string;
  "ping-reply"?: boolean;
};

export type AcProfileRoutingProtocolsRoutingProtocol = {
  "id": string;
  "type"?: string;
  "bgp"?: RoutingProtocolsRoutingProtocolBgp;
  "ospf"?: RoutingProtocolsRoutingProtocolOspf;
  "isis"?: RoutingProtocolsRoutingProtocolIsis;
  "rip"?: RoutingProtocolsRoutingProtocolRip;
  "vrrp"?: RoutingProtocolVrrp;
};

export type AcProfileRoutingProtocols = {
  "routing-protocol"?: AcProfileRoutingProtocolsRoutingProtocol[];
};

export type AcProfileOamBfd = {
  "session-type"?: string;
  "desired-min-tx-interval"?: number;
  "required-min-rx-interval"?: number;
  "local-multiplier"?: number;
  "holdtime"?: number;
};

export type AcProfileOam = {
  "bfd"?: AcProfileOamBfd;
};

export type AcProfile = {
  "name": string;
  "routing-protocols"?: AcProfileRoutingProtocols;
  "oam"?: AcProfileOam;
};

export type Network = {
  "network-id": string;
  "network-types"?: NetworkTypes;
  "supporting-network"?: SupportingNetwork[];
  "node"?: Node[];
  "ietf-ac-ntw:specific-provisioning-profiles"?: SpecificProvisioningProfiles;
  "ietf-ac-ntw:ac-profile"?: AcProfile[];
};

export type Networks = {
  "network"?: Network[];
};

export type Location = {
  "name": string;
  "address"?: string;
  "city"?: string;
  "postal-code"?: string;
  "state"?: string;
  "country-code"?: string;
};

export type Customer = {
  "name": string;
  "peer-as": number;
  "location"?: Location[];
};

export type Locations = {
  "customer"?: Customer[];
};

export type Target = {
  "group"?: VpnNodeGroupsGroup[];
  "all-other-bearers"?: [null];
  "all-other-groups"?: [null];
};

export type Constraint = {
  "constraint-type": string;
  "target"?: Target;
};

export type PlacementConstraints = {
  "constraint"?: Constraint[];
};

export type DeviceLocation = {
  "name"?: string;
  "address"?: string;
  "city"?: string;
  "postal-code"?: string;
  "state"?: string;
  "country-code"?: string;
};

export type Device = {
  "device-id"?: string;
  "location"?: DeviceLocation;
};

export type Site = {
  "site-id"?: string;
  "location"?: DeviceLocation;
};

export type CustomerPoint = {
  "identified-by"?: string;
  "device"?: Device;
  "site"?: Site;
  "custom-id"?: string;
};

export type Bearer = {
  "name": string;
  "description"?: string;
  "customer-name"?: string;
  "groups"?: VpnNodeGroups;
  "op-comment"?: string;
  "bearer-parent-ref"?: string;
  "bearer-lag-member"?: Array<string>;
  "sync-phy-capable"?: boolean;
  "sync-phy-enabled"?: boolean;
  "sync-phy-type"?: string;
  "provider-location-reference"?: string;
  "customer-point"?: CustomerPoint;
  "type"?: string;
  "test-only"?: [null];
  "bearer-reference"?: string;
  "ac-svc-ref"?: Array<string>;
  "requested-start"?: string;
  "requested-stop"?: string;
  "actual-start"?: string;
  "actual-stop"?: string;
  "status"?: Status;
};

export type Bearers = {
  "requested-start"?: string;
  "requested-stop"?: string;
  "actual-start"?: string;
  "actual-stop"?: string;
  "placement-constraints"?: PlacementConstraints;
  "bearer"?: Bearer[];
};

export type ServiceProvisioningProfiles = {
  "service-profile-identifier"?: ExternalConnectivityIdentifier[];
};

export type AcGroupProfileL2ConnectionEncapsulationQinq = {
  "tag-type"?: string;
  "svlan-id"?: number;
  "cvlan-id"?: number;
};

export type AcGroupProfileL2ConnectionEncapsulation = {
  "type"?: string;
  "dot1q"?: EncapsulationDot1q;
  "priority-tagged"?: PriorityTagged;
  "qinq"?: AcGroupProfileL2ConnectionEncapsulationQinq;
};

export type AcGroupProfileL2Connection = {
  "encapsulation"?: AcGroupProfileL2ConnectionEncapsulation;
  "l2-tunnel-service"?: L2ConnectionL2TunnelService;
  "l2vpn-id"?: string;
  "bearer-reference"?: string;
};

export type IpConnectionIpv4Address = {
  "address-id": string;
  "customer-address"?: string;
  "failure-detection-profile"?: string;
};

export type AcGroupProfileIpConnectionIpv4 = {
  "local-address"?: string;
  "virtual-address"?: string;
  "prefix-length"?: number;
  "address-allocation-type"?: string;
  "number-of-dynamic-address"?: number;
  "customer-addresses"?: CustomerAddresses;
  "dhcp-service-type"?: "server" | "relay";
  "customer-dhcp-servers"?: CustomerDhcpServers;
  "address"?: IpConnectionIpv4Address[];
};

export type L3TunnelService = {
  "type"?: string;
};

export type AcGroupProfileIpConnection = {
  "ipv4"?: AcGroupProfileIpConnectionIpv4;
  "ipv6"?: AcGroupProfileIpConnectionIpv4;
  "l3-tunnel-service"?: L3TunnelService;
};

export type CascadedLanPrefixesIpv4LanPrefix = {
  "lan": string;
  "lan-tag"?: string;
  "next-hop": string;
  "metric"?: number;
  "failure-detection-profile"?: string;
  "status"?: Status;
};

export type RoutingProtocolStaticCascadedLanPrefixes = {
  "ipv4-lan-prefix"?: CascadedLanPrefixesIpv4LanPrefix[];
  "ipv6-lan-prefix"?: CascadedLanPrefixesIpv4LanPrefix[];
};

export type RoutingProtocolsRoutingProtocolStatic = {
  "cascaded-lan-prefixes"?: RoutingProtocolStaticCascadedLanPrefixes;
};

export type PeerGroupBgpMaxPrefix = {
  "max-prefix"?: number;
};

export type BgpPeerGroupsPeerGroup = {
  "name": string;
  "local-as"?: number;
  "peer-as"?: number;
  "address-family"?: string;
  "role"?: string;
  "local-address"?: string;
  "bgp-max-prefix"?: PeerGroupBgpMaxPrefix;
  "authentication"?: PeerGroupAuthentication;
};

export type RoutingProtocolBgpPeerGroups = {
  "peer-group"?: BgpPeerGroupsPeerGroup[];
};

export type BgpNeighbor = {
  "id": string;
  "server-reference"?: string;
  "remote-address"?: string;
  "local-address"?: string;
  "local-as"?: number;
  "peer-as"?: number;
  "address-family"?: string;
  "role"?: string;
  "bgp-max-prefix"?: PeerGroupBgpMaxPrefix;
  "authentication"?: PeerGroupAuthentication;
  "requested-start"?: string;
  "requested-stop"?: string;
  "actual-start"?: string;
  "actual-stop"?: string;
  "status"?: Status;
  "peer-group"?: string;
  "failure-detection-profile"?: string;
};

export type AcGroupProfileRoutingProtocolsRoutingProtocolBgp = {
  "peer-groups"?: RoutingProtocolBgpPeerGroups;
  "neighbor"?: BgpNeighbor[];
};

export type AcGroupProfileRoutingProtocolsRoutingProtocolOspf = {
  "address-family"?: string;
  "area-id": string;
  "metric"?: number;
  "authentication"?: RoutingProtocolOspfAuthentication;
  "status"?: Status;
};

export type AcGroupProfileRoutingProtocolsRoutingProtocolIsis = {
  "address-family"?: string;
  "area-address": string;
  "authentication"?: RoutingProtocolOspfAuthentication;
  "status"?: Status;
};

export type AcGroupProfileRoutingProtocolsRoutingProtocolRip = {
  "address-family"?: string;
  "authentication"?: RoutingProtocolRipAuthentication;
  "status"?: Status;
};

export type RoutingProtocolsRoutingProtocolVrrp = {
  "address-family"?: string;
  "status"?: Status;
};

export type AcGroupProfileRoutingProtocolsRoutingProtocol = {
  "id": string;
  "type"?: string;
  "routing-profiles"?: RoutingProfiles[];
  "static"?: RoutingProtocolsRoutingProtocolStatic;
  "bgp"?: AcGroupProfileRoutingProtocolsRoutingProtocolBgp;
  "ospf"?: AcGroupProfileRoutingProtocolsRoutingProtocolOspf;
  "isis"?: AcGroupProfileRoutingProtocolsRoutingProtocolIsis;
  "rip"?: AcGroupProfileRoutingProtocolsRoutingProtocolRip;
  "vrrp"?: RoutingProtocolsRoutingProtocolVrrp;
};

export type AcGroupProfileRoutingProtocols = {
  "routing-protocol"?: AcGroupProfileRoutingProtocolsRoutingProtocol[];
};

export type BfdSession = {
  "id": string;
  "local-address"?: string;
  "remote-address"?: string;
  "profile"?: string;
  "holdtime"?: number;
  "status"?: Status;
};

export type AcGroupProfileOamBfd = {
  "session"?: BfdSession[];
};

export type AcGroupProfileOam = {
  "bfd"?: AcGroupProfileOamBfd;
};

export type AcGroupProfileSecurityEncryptionProfile = {
  "provider-profile"?: string;
  "customer-key-chain"?: string;
};

export type AcGroupProfileSecurity = {
  "encryption"?: Encryption;
  "encryption-profile"?: AcGroupProfileSecurityEncryptionProfile;
};

export type AcGroupProfileServiceQos = {
  "qos-profiles"?: QosQosProfile;
};

export type AclProfilesAclProfile = {
  "profile": string;
};

export type AccessControlListAclProfiles = {
  "acl-profile"?: AclProfilesAclProfile[];
};

export type AcGroupProfileServiceAccessControlList = {
  "acl-profiles"?: AccessControlListAclProfiles;
};

export type AcGroupProfileService = {
  "mtu"?: number;
  "svc-pe-to-ce-bandwidth"?: ServiceSvcPeToCeBandwidth;
  "svc-ce-to-pe-bandwidth"?: ServiceSvcPeToCeBandwidth;
  "qos"?: AcGroupProfileServiceQos;
  "access-control-list"?: AcGroupProfileServiceAccessControlList;
};

export type AcGroupProfile = {
  "name": string;
  "service-profile"?: Array<string>;
  "l2-connection"?: AcGroupProfileL2Connection;
  "ip-connection"?: AcGroupProfileIpConnection;
  "routing-protocols"?: AcGroupProfileRoutingProtocols;
  "oam"?: AcGroupProfileOam;
  "security"?: AcGroupProfileSecurity;
  "service"?: AcGroupProfileService;
};

export type ConstraintTarget = {
  "group"?: VpnNodeGroupsGroup[];
  "all-other-accesses"?: [null];
  "all-other-groups"?: [null];
};

export type PlacementConstraintsConstraint = {
  "constraint-type": string;
  "target"?: ConstraintTarget;
};

export type AttachmentCircuitsPlacementConstraints = {
  "constraint"?: PlacementConstraintsConstraint[];
};

export type ServiceRef = {
  "service-type": string;
  "service-id": string;
};

export type AttachmentCircuitsAc = {
  "customer-name"?: string;
  "description"?: string;
  "test-only"?: [null];
  "requested-start"?: string;
  "requested-stop"?: string;
  "actual-start"?: string;
  "actual-stop"?: string;
  "role"?: string;
  "peer-sap-id"?: Array<string>;
  "group-profile-ref"?: Array<string>;
  "parent-ref"?: Array<string>;
  "child-ref"?: Array<string>;
  "group"?: AcGroup[];
  "service-ref"?: ServiceRef[];
  "server-reference"?: string;
  "name": string;
  "service-profile"?: Array<string>;
  "l2-connection"?: AcGroupProfileL2Connection;
  "ip-connection"?: AcGroupProfileIpConnection;
  "routing-protocols"?: AcGroupProfileRoutingProtocols;
  "oam"?: AcGroupProfileOam;
  "security"?: AcGroupProfileSecurity;
  "service"?: AcGroupProfileService;
};

export type AttachmentCircuits = {
  "ac-group-profile"?: AcGroupProfile[];
  "placement-constraints"?: AttachmentCircuitsPlacementConstraints;
  "customer-name"?: string;
  "requested-start"?: string;
  "requested-stop"?: string;
  "actual-start"?: string;
  "actual-stop"?: string;
  "ac"?: AttachmentCircuitsAc[];
};

export type AcceptTolerance = {
  "duration"?: number;
};

export type SendAcceptLifetime = {
  "always"?: [null];
  "start-date-time"?: string;
  "no-end-time"?: [null];
  "duration"?: number;
  "end-date-time"?: string;
};

export type Lifetime = {
  "send-accept-lifetime"?: SendAcceptLifetime;
  "send-lifetime"?: SendAcceptLifetime;
  "accept-lifetime"?: SendAcceptLifetime;
};

export type KeyString = {
  "keystring"?: string;
  "hexadecimal-string"?: string;
};

export type Key = {
  "key-id": string;
  "lifetime"?: Lifetime;
  "crypto-algorithm": string;
  "key-string"?: KeyString;
  "send-lifetime-active"?: boolean;
  "accept-lifetime-active"?: boolean;
};

export type KeyChain = {
  "name": string;
  "description"?: string;
  "accept-tolerance"?: AcceptTolerance;
  "last-modified-timestamp"?: string;
  "key"?: Key[];
};

export type KeyChains = {
  "key-chain"?: KeyChain[];
  "aes-key-wrap"?: Oam8023ahLink;
};

export type PrefixList = {
  "ip-prefix": string;
  "mask-length-lower": number;
  "mask-length-upper": number;
};

export type Prefixes = {
  "prefix-list"?: PrefixList[];
};

export type PrefixSet = {
  "name": string;
  "mode": "ipv4" | "ipv6";
  "prefixes"?: Prefixes;
};

export type PrefixSets = {
  "prefix-set"?: PrefixSet[];
};

export type NeighborSet = {
  "name": string;
  "address"?: Array<string>;
};

export type NeighborSets = {
  "neighbor-set"?: NeighborSet[];
};

export type TagSet = {
  "name": string;
  "tag-value"?: Array<number | string>;
};

export type TagSets = {
  "tag-set"?: TagSet[];
};

export type DefinedSets = {
  "prefix-sets"?: PrefixSets;
  "neighbor-sets"?: NeighborSets;
  "tag-sets"?: TagSets;
};

export type MatchInterface = {
  "interface"?: string;
};

export type MatchPrefixSet = {
  "prefix-set"?: string;
  "match-set-options"?: "any" | "invert";
};

export type MatchNeighborSet = {
  "neighbor-set"?: string;
};

export type MatchTagSet = {
  "tag-set"?: string;
  "match-set-options"?: "any" | "all" | "invert";
};

export type MatchRouteType = {
  "route-type"?: Array<string>;
};

export type Conditions = {
  "call-policy"?: string;
  "source-protocol"?: string;
  "match-interface"?: MatchInterface;
  "match-prefix-set"?: MatchPrefixSet;
  "match-neighbor-set"?: MatchNeighborSet;
  "match-tag-set"?: MatchTagSet;
  "match-route-type"?: MatchRouteType;
};

export type SetMetric = {
  "metric-modification"?: "set-metric" | "add-metric" | "subtract-metric";
  "metric"?: number;
};

export type SetMetricType = {
  "metric-type"?: string;
};

export type SetRouteLevel = {
  "route-level"?: string;
};

export type Actions = {
  "policy-result"?: "accept-route" | "reject-route";
  "set-metric"?: SetMetric;
  "set-metric-type"?: SetMetricType;
  "set-route-level"?: SetRouteLevel;
  "set-route-preference"?: number;
  "set-tag"?: number | string;
  "set-application-tag"?: number | string;
};

export type Statement = {
  "name": string;
  "conditions"?: Conditions;
  "actions"?: Actions;
};

export type Statements = {
  "statement"?: Statement[];
};

export type PolicyDefinition = {
  "name": string;
  "statements"?: Statements;
};

export type PolicyDefinitions = {
  "match-modified-attributes"?: boolean;
  "policy-definition"?: PolicyDefinition[];
};

export type RoutingPolicy = {
  "defined-sets"?: DefinedSets;
  "policy-definitions"?: PolicyDefinitions;
};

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
};

export type Interfaces = {
  "interface"?: Interface[];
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
};

export type InterfacesState = {
  "interface"?: InterfacesStateInterface[];
};

export type Submodule = {
  "name": string;
  "revision"?: string;
  "location"?: Array<string>;
};

export type Module = {
  "name": string;
  "revision"?: string;
  "namespace"?: string;
  "location"?: Array<string>;
  "submodule"?: Submodule[];
  "feature"?: Array<string>;
  "deviation"?: Array<string>;
};

export type ImportOnlyModule = {
  "name": string;
  "revision": string;
  "namespace"?: string;
  "location"?: Array<string>;
  "submodule"?: Submodule[];
};

export type ModuleSet = {
  "name": string;
  "module"?: Module[];
  "import-only-module"?: ImportOnlyModule[];
};

export type Schema = {
  "name": string;
  "module-set"?: Array<string>;
};

export type YangLibraryDatastore = {
  "name": string;
  "schema"?: string;
};

export type YangLibrary = {
  "module-set"?: ModuleSet[];
  "schema"?: Schema[];
  "datastore"?: YangLibraryDatastore[];
  "content-id"?: string;
};

export type Deviation = {
  "name": string;
  "revision": string;
};

export type ModuleSubmodule = {
  "name": string;
  "revision": string;
  "schema"?: string;
};

export type ModulesStateModule = {
  "name": string;
  "revision": string;
  "schema"?: string;
  "namespace"?: string;
  "feature"?: Array<string>;
  "deviation"?: Deviation[];
  "conformance-type"?: "implement" | "import";
  "submodule"?: ModuleSubmodule[];
};

export type ModulesState = {
  "module-set-id"?: string;
  "module"?: ModulesStateModule[];
};

export type Capabilities = {
  "capability"?: Array<string>;
};

export type Access = {
  "encoding": string;
  "location"?: string;
};

export type Stream = {
  "name": string;
  "description"?: string;
  "replay-support"?: boolean;
  "replay-log-creation-time"?: string;
  "access"?: Access[];
};

export type Streams = {
  "stream"?: Stream[];
};

export type RestconfState = {
  "capabilities"?: Capabilities;
  "streams"?: Streams;
};

export type Datastore = {
  "ietf-ethernet-segment:ethernet-segments"?: EthernetSegments;
  "ietf-l2vpn-ntw:l2vpn-ntw"?: L2vpnNtw;
  "ietf-l3vpn-ntw:l3vpn-ntw"?: L3vpnNtw;
  "ietf-network:networks"?: Networks;
  "ietf-bearer-svc:locations"?: Locations;
  "ietf-bearer-svc:bearers"?: Bearers;
  "ietf-ac-svc:specific-provisioning-profiles"?: SpecificProvisioningProfiles;
  "ietf-ac-svc:service-provisioning-profiles"?: ServiceProvisioningProfiles;
  "ietf-ac-svc:attachment-circuits"?: AttachmentCircuits;
  "ietf-key-chain:key-chains"?: KeyChains;
  "ietf-routing-policy:routing-policy"?: RoutingPolicy;
  "ietf-interfaces:interfaces"?: Interfaces;
  "ietf-interfaces:interfaces-state"?: InterfacesState;
  "ietf-yang-library:yang-library"?: YangLibrary;
  "ietf-yang-library:modules-state"?: ModulesState;
  "ietf-restconf-monitoring:restconf-state"?: RestconfState;
};
