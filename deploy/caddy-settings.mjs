// Writes the variables of deploy/Caddyfile to the given file. ERRATA_PUBLIC_URL cannot be given to Caddy as it is:
// Caddy would take a trailing slash for a path, and answer every other path with an empty 200.
import fs from 'node:fs';

const address = process.env.ERRATA_PUBLIC_URL?.trim() ?? '';
if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
  fail('ERRATA_PUBLIC_URL must be an http:// or https:// address, such as https://errors.example.com.');
}
const { protocol, hostname, port, origin } = new URL(address);
const scheme = protocol.slice(0, -1);

// Compose cannot take a port out of a URL.
const setting = `ERRATA_${scheme.toUpperCase()}_PORT`;
const wanted = port || (scheme === 'https' ? '443' : '80');
const published = process.env[setting];
if (Number(published) !== Number(wanted)) {
  fail(
    `ERRATA_PUBLIC_URL leads to port ${wanted}, but Compose publishes ${published}; set ${setting}=${wanted} in .env.`,
  );
}

const host = hostname.replace(/\.$/, '');
const variables = { SCHEME: scheme, ORIGIN: origin, SITE: host, CERTIFICATE_NAME: host.replace(/^\[|\]$/g, '') };
const lines = Object.entries(variables).map(([name, value]) => `${name}=${value}\n`);
fs.writeFileSync(process.argv[2] ?? '', lines.join(''));

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message);
  process.exit(1);
}
