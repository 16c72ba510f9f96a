import ipaddr from 'ipaddr.js';

/** The only part of IPv6 that is routed on the internet. */
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Whether a URL's host, or a resolved address, is an IP address outside the public internet. A name is not. */
export function isPrivateAddress(host: string): boolean {
  const text = host.replace(/^\[|\]$/g, '');
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  return address.range() !== 'unicast' || (address.kind() === 'ipv6' && !address.match(GLOBAL_IPV6));
}
