import ipaddr from 'ipaddr.js';

/** Whether a URL's host, or a resolved address, is an IP address outside the public internet. A name is not. */
export function isPrivateAddress(host: string): boolean {
  const address = host.replace(/^\[|\]$/g, '');
  return ipaddr.isValid(address) && ipaddr.process(address).range() !== 'unicast';
}
