export function randomId(digits: 16 | 32): string {
  let id = '';
  for (const byte of crypto.getRandomValues(new Uint8Array(digits / 2))) id += (byte + 256).toString(16).slice(1);
  return id;
}
