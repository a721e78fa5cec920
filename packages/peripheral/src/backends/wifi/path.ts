/** One of the device's network interfaces. */
export interface NetworkInterface {
  readonly name: string;
  /** `other` is a modem, a bridge or the like. It is listed only while it has a default route. */
  readonly kind: 'wifi' | 'ethernet' | 'other';
  /** For Ethernet: whether a cable is in, with something at its other end. */
  readonly isUp: boolean;
  /** IPv4 first, and none that is link-local. */
  readonly addresses: readonly string[];
  /** Of its IPv4 default route, if it has one. */
  readonly gateway?: string;
}

/** What the device's name servers made of a question. "No such name" counts as `answered`. */
export interface DnsReply {
  readonly servers: readonly string[];
  readonly reply: 'answered' | 'silent' | 'refused';
}

/** Looks at the path from the device to its network, whichever daemon set that up. It changes nothing. */
export interface PathProbe {
  /** The interface that the device sends through comes first. */
  interfaces(): Promise<NetworkInterface[]>;
  /** Gives nothing if this kind of interface cannot tell. */
  gatewayAnswers(through: NetworkInterface, signal: AbortSignal): Promise<boolean | undefined>;
  askDns(hostName: string, signal: AbortSignal): Promise<DnsReply>;
}
